"""Reports the columns that are missing, doubtful or not read."""

from domain.model.hours import EVERY_DAY, WEEKDAYS
from persistence.importing.layouts import grid
from persistence.importing.layouts.day_columns import days_covered
from persistence.importing.layouts.roles import roles_of
from persistence.importing.records.rows import Reading
from persistence.tables.columns import table_named
from persistence.tables.name_matching import Finder


def check_columns(reading: Reading, optional: set[str]) -> bool:
    """`optional` names required fields that may be left out. False if the rows cannot be read."""
    layout, table = reading.layout, table_named(reading.layout.table)
    headers, row = grid.headers(reading.sheet, layout.header_row, layout.header_lines), layout.header_row or None
    given = reading.fields | optional
    missing = [column for column in table.columns if table.is_required(column) and column.field not in given]
    for column in missing:
        how = " or give one date for all (--date)" if column.field == "date" else ""
        reading.fault(f"The column {column.header} is missing. Add it, with its name in this row{how}.", row)
    for at, doubt in layout.doubts.items():
        reading.fault(doubt, row, at)
    foreign = [
        (at, r.measure)
        for at, r in reading.roles.items()
        if r.measure and layout.units[at] not in ("", *r.measure.units)
    ]
    for at, measure in foreign:
        reading.fault(
            f"“{headers[at]}” is in {layout.units[at]}. Convert it to one of {', '.join(measure.units)}.", row, at
        )
    above = (number for number in grid.top_rows(reading.sheet) if number <= layout.header_row - layout.header_lines)
    wide = [number for number in above if sum(cell is not None for cell in reading.sheet.rows[number]) > 2]
    if len(wide) > 1:
        reading.warn(f"Rows {wide[0]} to {wide[-1]}: not read, being above the headers. Give each table its own sheet.")
    covered = days_covered(layout.roles)
    if covered and covered != EVERY_DAY and not {"hours", "opens", "closes"} & set(layout.roles):
        days = ", ".join(WEEKDAYS[day] for day in sorted(EVERY_DAY - covered))
        reading.warn(f"There is no column for {days}, so places with hours are closed then.", row)
    titles = Finder(
        {
            role.title: ""
            for role in roles_of(table.name).values()
            if role.title not in [r.title for r in reading.roles.values()]
        }
    )
    for at, header in enumerate(headers if not reading.is_recalled else ()):
        if not grid.cell_at(list(layout.roles), at) and (
            header or grid.sample(reading.sheet, layout.header_row, at, 1)
        ):
            like = titles.suggest(header, 85) if len(header) > 3 else None
            name = f"“{header}”" if header else grid.column_letter(at)
            reading.warn(f"The column {name} was not read." + (f" Did you mean “{like}”?" if like else ""), row)
    return not (foreign or any(column.field in table.key and table.name != "Orders" for column in missing))
