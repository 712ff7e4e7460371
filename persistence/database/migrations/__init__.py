"""The Alembic migrations. Each script in `versions` is named after its revision, as 0005_what_it_does.py."""

from pathlib import Path

from sqlalchemy import Connection

FOLDER = Path(__file__).parent
REVISIONS = sorted(script.name.partition("_")[0] for script in FOLDER.glob("versions/[0-9]*.py"))
HEAD = REVISIONS[-1]


def upgrade(connection: Connection) -> None:
    from alembic import command, config  # slow to import, and seldom needed

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    command.upgrade(settings, "head")
