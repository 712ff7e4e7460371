"""Releases and what became of orders; more figures for each plan, and its document in a table of its own."""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    _create("plan_documents", ["plan"], ("plan", "plans.id", "CASCADE"), plan=sa.Integer, document=sa.Text)
    op.execute("INSERT INTO plan_documents SELECT id, document FROM plans")
    with op.batch_alter_table("plans", table_kwargs={"sqlite_autoincrement": True}) as plans:
        plans.drop_column("document")
        for name in "trips", "tankers", "broken", "version":
            plans.add_column(sa.Column(name, sa.Integer(), nullable=False, server_default="0"))
        plans.add_column(sa.Column("was_released", sa.Boolean(), nullable=False, server_default="0"))
        plans.add_column(sa.Column("based_on", sa.Integer()))
    connection = op.get_bind()
    for number, text in connection.exec_driver_sql("SELECT plan, document FROM plan_documents"):
        plan = json.loads(text)
        figures = sum(len(shift["trips"]) for shift in plan["shifts"]), len(plan["tankers"]), len(plan["violations"])
        connection.exec_driver_sql(
            "UPDATE plans SET trips = ?, tankers = ?, broken = ? WHERE id = ?", (*figures, number)
        )

    line, key = {"date": sa.Date, "number": sa.Text, "product": sa.Text}, ["date", "number", "product"]
    _create("releases", ["day"], ("plan", "plans.id", None), day=sa.Date, plan=sa.Integer)
    _create(
        "released_orders", ["day", *key], ("day", "releases.day", "CASCADE"), day=sa.Date, **line, litres=sa.Integer
    )
    _create("outcomes", key, None, **line, state=sa.Text)
    _create("carried_orders", key, None, **line, new_number=sa.Text, new_date=sa.Date, litres=sa.Integer)


def _create(table: str, key: list[str], link: tuple[str, str, str | None] | None, **columns: Any) -> None:
    parts: list[Any] = [sa.Column(name, kind(), nullable=False) for name, kind in columns.items()]
    parts.append(sa.PrimaryKeyConstraint(*key, name=op.f(f"pk_{table}")))
    if link:
        parts.append(sa.ForeignKeyConstraint([link[0]], [link[1]], op.f(f"fk_{table}_{link[0]}"), ondelete=link[2]))
    op.create_table(table, *parts)
