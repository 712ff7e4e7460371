"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "depots",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("hours", sa.Text(), nullable=False),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.Column("loading_minutes", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_depots")),
        sa.UniqueConstraint("code", name=op.f("uq_depots_code")),
    )
    op.create_table(
        "distances",
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("place", sa.Text(), nullable=False),
        sa.Column("pairs", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("number", name=op.f("pk_distances")),
        sa.UniqueConstraint("place", name=op.f("uq_distances_place")),
    )
    op.create_table(
        "plans",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("made", sa.DateTime(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("objective", sa.Text(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("km", sa.Double(), nullable=False),
        sa.Column("cost", sa.Double(), nullable=False),
        sa.Column("unserved", sa.Integer(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plans")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "products",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("density", sa.Double(), nullable=False),
        sa.Column("adr_line", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_products")),
        sa.UniqueConstraint("name", name=op.f("uq_products_name")),
    )
    op.create_table(
        "settings",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_settings")),
    )
    op.create_table(
        "stations",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("hours", sa.Text(), nullable=False),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.Column("stop_minutes", sa.Double(), nullable=False),
        sa.Column("allowed", sa.Text(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_stations")),
        sa.UniqueConstraint("code", name=op.f("uq_stations_code")),
    )
    op.create_table(
        "orders",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("station", sa.Text(), nullable=False),
        sa.Column("depot", sa.Text(), nullable=True),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("litres", sa.Integer(), nullable=False),
        sa.Column("min_litres", sa.Integer(), nullable=True),
        sa.Column("window_from", sa.Double(), nullable=True),
        sa.Column("window_to", sa.Double(), nullable=True),
        sa.Column("load_after", sa.Double(), nullable=True),
        sa.Column("priority", sa.Text(), nullable=False),
        sa.Column("one_of", sa.Text(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=False),
        sa.Column("split", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["depot"], ["depots.code"], name=op.f("fk_orders_depot")),
        sa.ForeignKeyConstraint(["product"], ["products.name"], name=op.f("fk_orders_product")),
        sa.ForeignKeyConstraint(["station"], ["stations.code"], name=op.f("fk_orders_station")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_orders")),
        sa.UniqueConstraint("number", "product", name=op.f("uq_orders_number")),
    )
    op.create_index(op.f("ix_orders_date"), "orders", ["date"], unique=False)
    op.create_table(
        "tankers",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("depot", sa.Text(), nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("driver", sa.Text(), nullable=False),
        sa.Column("days", sa.Text(), nullable=False),
        sa.Column("metered", sa.Boolean(), nullable=False),
        sa.Column("full_loads", sa.Boolean(), nullable=False),
        sa.Column("min_trips", sa.Integer(), nullable=False),
        sa.Column("max_trips", sa.Integer(), nullable=True),
        sa.Column("max_stops", sa.Integer(), nullable=True),
        sa.Column("shift_start", sa.Double(), nullable=False),
        sa.Column("break_minutes", sa.Double(), nullable=False),
        sa.Column("fixed_cost", sa.Double(), nullable=False),
        sa.Column("cost_per_km", sa.Double(), nullable=False),
        sa.Column("cost_per_hour", sa.Double(), nullable=False),
        sa.Column("empty_rate", sa.Double(), nullable=False),
        sa.Column("payload_kg", sa.Double(), nullable=True),
        sa.Column("pump_rate", sa.Double(), nullable=True),
        sa.Column("shift_end", sa.Double(), nullable=True),
        sa.Column("full_rate", sa.Double(), nullable=True),
        sa.Column("max_hours", sa.Double(), nullable=True),
        sa.Column("max_driving_hours", sa.Double(), nullable=True),
        sa.Column("break_after_hours", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["depot"], ["depots.code"], name=op.f("fk_tankers_depot")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tankers")),
        sa.UniqueConstraint("code", name=op.f("uq_tankers_code")),
    )
    op.create_table(
        "compartments",
        sa.Column("tanker", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("litres", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["tanker"], ["tankers.code"], name=op.f("fk_compartments_tanker"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("tanker", "number", name=op.f("pk_compartments")),
    )
