"""Stations have a phone. Plans' documents hold messages as data, which earlier releases cannot read.

Routed distances become out of date, since they may take ferries, and roads that are now known to be closed.
"""

import numpy as np
import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

PAIR_SIZE, SOURCE, AGE = 26, 24, 25  # bytes of a pair, and where these two lie in it
ROUTED, CURRENT, OUT_OF_DATE = 2, 0, 1


def upgrade() -> None:
    """Documents in the older formats stay as they are."""
    op.add_column("stations", sa.Column("phone", sa.Text(), nullable=False, server_default=""))
    connection = op.get_bind()
    for (number,) in connection.exec_driver_sql("SELECT number FROM distances").all():
        old = connection.exec_driver_sql("SELECT pairs FROM distances WHERE number = ?", (number,)).scalar_one()
        pairs = np.frombuffer(old, np.uint8).reshape(-1, PAIR_SIZE).copy()
        pairs[(pairs[:, SOURCE] == ROUTED) & (pairs[:, AGE] == CURRENT), AGE] = OUT_OF_DATE
        connection.exec_driver_sql("UPDATE distances SET pairs = ? WHERE number = ?", (pairs.tobytes(), number))
