"""Stations have a phone. Plans' documents hold messages as data, which earlier releases cannot read."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    """Documents in the older formats stay as they are."""
    op.add_column("stations", sa.Column("phone", sa.Text(), nullable=False, server_default=""))
