"""Reports the columns that are missing, doubtful or not read."""

from domain.messages import msg, sentences, some, verbatim
from domain.model.hours import EVERY_DAY, WEEKDAYS
from persistence.importing.layouts import grid
from persistence.importing.layouts.columns.column_sample import ColumnSample
from persistence.importing.layouts.columns.stock_columns import is_of_a_gauge
from persistence.importing.layouts.day_columns import days_covered
from persistence.importing.layouts.layout import column_option
from persistence.importing.layouts.roles import roles_of
from persistence.importing.records.rows import SheetReading
from persistence.importing.records.unread_columns import doubt_about, possible_field
from persistence.tables.cells.kind import either, quoted
from persistence.tables.cells.units import WEIGHT
from persistence.tables.columns import HISTORY, table_named
from persistence.tables.name_matching import Finder

MISSING_COLUMN = msg("The column {column} is missing. Add it, with its name in this row.")
_MISSING_DATE = msg(
    "The column {column} is missing. Add it, with its name in this row or give one date for all{option:option}."
)
_MISSING_FIELD = msg("The column {column} is missing. Add it, or say which column holds it{option:option}.")
_DELIVERED_INSTEAD = msg("If these are deliveries, say so{table:option}.", table="--table Deliveries")
_MIXED = msg(
    "“{header}” cannot be read as {role} beside a column for each product or day. Choose not to read it{option:option}."
)
_REMEDY = msg("Say what it holds, or that it is not to be read{option:option}.")
_DISMISS = msg("Correct the file, or say that the column is not to be read{option:option}.")
MOST_NOTES = 4  # more unread columns share one note


def check_columns(reading: SheetReading, optional: set[str]) -> bool:
    """`optional` names required fields that may be left out. False if the rows cannot be read."""
    sheet, layout, roles, table = reading.sheet, reading.layout, reading.roles, table_named(reading.layout.table)
    headers, row = layout.headers(sheet), layout.header_row or None
    if layout.table_question:
        reading.fault(layout.table_question, row)
        return False
    given = reading.fields | optional
    missing = [column for column in table.columns if table.is_required(column) and column.field not in given]
    for column in missing:
        text = _MISSING_FIELD.format(option=f'--column "HEADER={column.header}"')
        if column.field == "date" and layout.day_question:
            option = either(f"--date {day}" for day in layout.day_options) if layout.day_options else None
            text = sentences(
                layout.day_question, msg("Choose the day{option:option}, or correct the file.", option=option)
            )
        elif column.field == "date":
            text = _MISSING_DATE.format(option="--date")
        elif column.field == "station" and table.name == "Orders" and "number" in given:
            text = sentences(text.format(column=column.title), _DELIVERED_INSTEAD)
        reading.fault(text.format(column=column.title), row)
    for at, question in layout.questions.items():
        reading.fault(question, row, at, question="" if at in roles else "column")
    units = {at: tuple(role.measure.units) for at, role in roles.items() if role.measure}
    by_weight = {"litres", "max_litres"} if table.name == "Orders" else set()
    units |= {at: (*units[at], *WEIGHT.units) for at in units if by_weight & set(roles[at].fields)}
    in_wrong_unit = [at for at in units if layout.units[at] not in ("", *units[at])]
    for at in in_wrong_unit:
        text = msg("“{header}” is in {unit}. Convert it to one of {units}.")
        reading.fault(text.format(header=headers[at], unit=layout.units[at], units=units[at]), row, at)
    above = (number for number in grid.top_rows(sheet) if number < layout.first_header_row)
    wide = [number for number in above if sum(cell is not None for cell in sheet.rows[number]) > 2]
    if len(wide) > 1:
        text = msg("Rows {first} to {last}: not read, being above the headers. Give each table its own sheet.")
        reading.warn(text.format(first=wide[0], last=wide[-1]))
    covered = days_covered(layout.roles)
    if covered and covered != EVERY_DAY and not {"hours", "opens", "closes"} & set(layout.roles):
        days = [WEEKDAYS[day] for day in sorted(EVERY_DAY - covered)]
        reading.warn(msg("There is no column for {days}, so places with hours are closed then.", days=days), row)
    is_mixed = layout.has_product_columns or "litres_on" in layout.roles
    kinds = ("litres", "product", "max_litres") if layout.has_product_columns else ("litres", "date")
    mixed = [at for at, name in enumerate(layout.roles) if is_mixed and name in kinds]
    for at in mixed:
        text = _MIXED.format(header=headers[at], role=roles[at].title)
        option = column_option(headers, at, "ignore")
        reading.fault(text.format(option=option), row, at)
    lacks_key = any((column.field in table.key or table in HISTORY) and table.name != "Orders" for column in missing)
    return not (in_wrong_unit or mixed or lacks_key)


def check_unread_columns(reading: SheetReading) -> None:
    """One that could change what is delivered stops the import. The others get a note, the first time."""
    sheet, layout, roles = reading.sheet, reading.layout, reading.roles
    headers, row = layout.headers(sheet), layout.header_row or None
    used = {role.header for role in roles.values()}
    unused = [role.header for role in roles_of(layout.table).values() if role.header not in used]
    if layout.table_question:
        return
    harmless = []
    for at, header in enumerate(headers):
        if at in roles or at in layout.dismissed or at in layout.questions:
            continue
        if layout.table == "Readings" and is_of_a_gauge(header):
            continue
        column = ColumnSample(sheet, layout.header_row, at, header)
        name = quoted(header) if header else verbatim(grid.column_letter(at))
        if doubt := doubt_about(column, layout):
            option = column_option(headers, at, *filter(None, (doubt.field, "ignore")))
            remedy = _REMEDY if doubt.field else _DISMISS
            reading.fault(
                sentences(doubt.cause.format(name=name), remedy.format(option=option)), row, at, question="column"
            )
        elif not reading.is_recalled and (field := possible_field(column, layout)):
            text = msg("The column {name} was not read. If it holds {field}, say so{option:option}.")
            reading.warn(text.format(name=name, field=field, option=column_option(headers, at, field)), row, at)
        elif (header or column.cells) and not (reading.is_recalled or layout.is_printed_list):
            alike = Finder({each: "" for each in unused if 3 < len(header) <= len(each) + 3 <= len(header) + 6})
            harmless.append((name, alike.hint(header, 85)))
    if len(harmless) > MOST_NOTES:
        reading.warn(msg("These columns were not read: {names}.", names=some((name for name, _ in harmless), 30)), row)
    for name, hint in harmless if len(harmless) <= MOST_NOTES else ():
        reading.warn(sentences(msg("The column {name} was not read.", name=name), hint), row)
