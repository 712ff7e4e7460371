"""Plans' documents hold messages as data. Earlier releases cannot read those, and must refuse the database."""

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    """Documents in the older formats stay as they are."""
