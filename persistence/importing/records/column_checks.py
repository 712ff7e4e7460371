"""Reports the columns that are missing, doubtful or not read."""

from domain.messages import msg, sentences
from domain.model.hours import EVERY_DAY, WEEKDAYS
from persistence.importing.layouts import grid
from persistence.importing.layouts.day_columns import days_covered
from persistence.importing.layouts.roles import roles_of
from persistence.importing.records.rows import Reading
from persistence.tables.cells.kind import quoted
from persistence.tables.columns import table_named
from persistence.tables.name_matching import Finder

MISSING_COLUMN = msg("The column {column} is missing. Add it, with its name in this row.")
_MISSING_DATE = msg(
    "The column {column} is missing. Add it, with its name in this row or give one date for all{option:option}."
)


def check_columns(reading: Reading, optional: set[str]) -> bool:
    """`optional` names required fields that may be left out. False if the rows cannot be read."""
    sheet, layout, roles, table = reading.sheet, reading.layout, reading.roles, table_named(reading.layout.table)
    headers, row = grid.headers(sheet, layout.header_row, layout.header_lines), layout.header_row or None
    given = reading.fields | optional
    missing = [column for column in table.columns if table.is_required(column) and column.field not in given]
    for column in missing:
        text = _MISSING_DATE.format(option="--date") if column.field == "date" else MISSING_COLUMN
        reading.fault(text.format(column=column.title), row)
    for at, question in layout.questions.items():
        reading.fault(question, row, at)
    units = {at: tuple(role.measure.units) for at, role in roles.items() if role.measure}
    in_wrong_unit = [at for at in units if layout.units[at] not in ("", *units[at])]
    for at in in_wrong_unit:
        text = msg("“{header}” is in {unit}. Convert it to one of {units}.")
        reading.fault(text.format(header=headers[at], unit=layout.units[at], units=units[at]), row, at)
    above = (number for number in grid.top_rows(sheet) if number <= layout.header_row - layout.header_lines)
    wide = [number for number in above if sum(cell is not None for cell in sheet.rows[number]) > 2]
    if len(wide) > 1:
        text = msg("Rows {first} to {last}: not read, being above the headers. Give each table its own sheet.")
        reading.warn(text.format(first=wide[0], last=wide[-1]))
    covered = days_covered(layout.roles)
    if covered and covered != EVERY_DAY and not {"hours", "opens", "closes"} & set(layout.roles):
        days = [WEEKDAYS[day] for day in sorted(EVERY_DAY - covered)]
        reading.warn(msg("There is no column for {days}, so places with hours are closed then.", days=days), row)
    used = {role.header for role in roles.values()}
    unused = Finder({role.header: "" for role in roles_of(table.name).values() if role.header not in used})
    for at, header in enumerate(headers if not reading.is_recalled else ()):
        if at not in roles and (header or grid.sample(sheet, layout.header_row, at, 1)):
            text = msg("The column {name} was not read.", name=quoted(header) if header else grid.column_letter(at))
            reading.warn(sentences(text, unused.hint(header, 85) if len(header) > 3 else None), row)
    return not (in_wrong_unit or any(column.field in table.key and table.name != "Orders" for column in missing))
