"""What a drive proves, kept so that it can be judged against its pile's requirement.

And the shapes of a pile's name, by which similar names are found.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("drives", sa.Column("evidence", sa.Text()))
    for shape in ("spelling", "look"):
        op.add_column("piles", sa.Column(shape, sa.Text()))
        op.create_index(f"piles_by_{shape}", "piles", [shape])
