"""Changes to one database, made in the window and by another program."""

from dataclasses import replace

from PySide6.QtWidgets import QPushButton

from app.window.widgets.dialogs import Form
from persistence.database.store import Store
from tests.support.offices import with_litres


def edit(dispatcher, amount, number="A0", **more):
    tables = dispatcher.window.session.tables
    tables.change("Edit", replace(with_litres(tables.current, number, amount), **more))
    dispatcher.wait()


def edit_elsewhere(path, amount, number="A0"):
    tables = Store(path).load()
    Store(path).commit(tables, with_litres(tables, number, amount))


def on_screen(dispatcher):
    return {order.number: order.litres for order in dispatcher.window.session.tables.current.orders}


def answer(dispatcher, text):
    """Returns the question's heading."""
    dispatcher.until(lambda: any(form.isVisible() for form in dispatcher.window.findChildren(Form)))
    form = dispatcher.dialog(Form)
    heading = form.heading.text()
    dispatcher.click(next(each for each in form.findChildren(QPushButton) if each.text() == text))
    return heading
