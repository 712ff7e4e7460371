"""Widgets, colours and formats that several screens use."""

from app.window.widgets.controls import (
    LEFT,
    RIGHT,
    SideList,
    action,
    bind,
    button,
    day_edit,
    fill_menu,
    label,
    link,
    panel,
    plain_table,
    restyle,
    show_tooltip,
    tip,
)
from app.window.widgets.formats import (
    day_text,
    in_currency,
    measure_name,
    method_name,
    money,
    number,
    objective_name,
    pairs_text,
    qt_date,
    short_day_text,
    value_range,
)
from app.window.widgets.layouts import FLUSH, STRETCH, add_to, hbox, vbox
from app.window.widgets.row_model import Field, Index, RowModel
from app.window.widgets.theme import Colours, apply_theme, colours
