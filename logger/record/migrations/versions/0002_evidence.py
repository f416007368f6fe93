"""What a drive proves, kept so that it can be judged against its pile's requirement.

And the shapes of a pile's name, by which similar names are found.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    _add_plan_and_signatures()
    op.add_column("drives", sa.Column("evidence", sa.Text()))
    _add_fits()
    for shape in ("spelling", "look"):
        op.add_column("piles", sa.Column(shape, sa.Text()))
        op.create_index(f"piles_by_{shape}", "piles", [shape])


def _add_plan_and_signatures() -> None:
    op.create_table(
        "signatures",
        sa.Column("entry", sa.BigInteger(), primary_key=True, autoincrement=False),
        sa.Column("role", sa.Text(), primary_key=True),
        sa.Column("key", sa.LargeBinary(), primary_key=True),
        sa.Column("first", sa.BigInteger(), nullable=False),
        sa.Column("time_ms", sa.BigInteger(), nullable=False),
        sa.Column("value", sa.LargeBinary(), nullable=False),
    )
    op.create_table(
        "known_keys",
        sa.Column("holder", sa.Text(), primary_key=True),
        sa.Column("key", sa.LargeBinary(), primary_key=True),
        sa.Column("trusted", sa.Boolean(), nullable=False),
        sa.Column("seen_ms", sa.BigInteger(), nullable=False),
    )
    op.add_column("rigs", sa.Column("plan_revision", sa.BigInteger()))
    # A later signature must not vouch for what was written before there was a key.
    connection = op.get_bind()
    ends = connection.execute(sa.text("SELECT origin, max(seq) FROM journal GROUP BY origin"))
    if value := " ".join(f"{origin}:{seq}" for origin, seq in ends):
        row = sa.text("INSERT INTO local (key, value) VALUES ('unsigned_until', :value)")
        connection.execute(row, {"value": value})


def _add_fits() -> None:
    op.add_column("drives", sa.Column("fit_rank", sa.Integer()))
    op.add_column("drives", sa.Column("next_fit", sa.Integer()))
    op.create_index("drives_by_fit_rank", "drives", ["fit_rank", "entry"])
    op.create_table(
        "fitted",
        sa.Column("blow", sa.BigInteger(), primary_key=True, autoincrement=False),
        sa.Column("fit", sa.BigInteger(), primary_key=True, autoincrement=False),
    )
