"""What a drive proves, kept so that it can be judged against its pile's requirement."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("drives", sa.Column("evidence", sa.Text()))
