"""The log of writes, and who released each plan and recorded each delivery."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "writes",
        sa.Column("version", sa.BigInteger(), nullable=False, autoincrement=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("token", sa.Text()),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("touched", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("version", name=op.f("pk_writes")),
        sa.UniqueConstraint("token", name=op.f("uq_writes_token")),
    )
    for table, done in ("releases", "released"), ("deliveries", "recorded"):
        op.add_column(table, sa.Column(f"{done}_by", sa.Text()))
        op.add_column(table, sa.Column(f"{done}_at", sa.DateTime()))
    for table in "depots", "stations":
        op.add_column(table, sa.Column("exactness", sa.Text()))
    for table in "tankers", "crews":
        op.add_column(table, sa.Column("language", sa.Text(), nullable=False, server_default=""))
