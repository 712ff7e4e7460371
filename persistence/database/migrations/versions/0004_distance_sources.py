"""Each distance gains its source and its age. All so far were imported, and are current: both are 0."""

import numpy as np
from alembic import op

revision = "0004"
down_revision = "0003"

OLD_SIZE = 24  # bytes of a pair


def upgrade() -> None:
    connection = op.get_bind()
    for (number,) in connection.exec_driver_sql("SELECT number FROM distances").all():
        old = connection.exec_driver_sql("SELECT pairs FROM distances WHERE number = ?", (number,)).scalar_one()
        new = np.pad(np.frombuffer(old, np.uint8).reshape(-1, OLD_SIZE), ((0, 0), (0, 2)))
        connection.exec_driver_sql("UPDATE distances SET pairs = ? WHERE number = ?", (new.tobytes(), number))
