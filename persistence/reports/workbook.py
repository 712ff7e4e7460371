"""Writes a report as a workbook, with real numbers and dates, and Excel's own charts."""

import io
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.comments import Comment
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from domain.messages import Message, tr, tr_n
from domain.model import Paper
from domain.reports import figures
from domain.reports.figures import DELIVERED, LITRES, METRICS, ORDERED, PLANNED, Dimension, Metric, Precision, Sums
from domain.reports.report import DaysReport
from persistence.files import Tick, no_tick, replacing
from persistence.workbook.date_formats import date_format
from persistence.workbook.safe_cells import put

MOST_BARS = 31  # more days than this are drawn as lines
MOST_NAMES = 40  # on a chart's axis; with more rows than this, a chart tells nothing
_DATE = "ddd yyyy-mm-dd"
_FIRST_FIGURE = {Dimension.STATION: 3, Dimension.DEPOT: 3}  # after the code and the name
_COLOURS = {ORDERED: "A9B4C2", PLANNED: "1666C5", DELIVERED: "2A9D58"}
_CHART_ROWS = 22


def write_report(path: Path, report: DaysReport, tick: Tick = no_tick) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "TankRoute"
    sheets = {}
    for done, dimension in enumerate(Dimension):
        sheets[dimension] = book.create_sheet(_name(dimension.plural, dimension))
        _fill_table(sheets[dimension], report, dimension, partial(tick, done / (len(Dimension) + 2)))
    _fill_summary(book.create_sheet(tr("Summary"), 1), report)
    if not report.is_empty:
        _fill_charts(book.create_sheet(tr("Charts"), 2), report, sheets)
    if report.signed:
        _fill_signed(book.create_sheet(tr("Who and when")), report)
    sheet: Any
    for sheet in book:
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.page_setup.paperSize = 1 if report.settings.paper is Paper.LETTER else 9
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.page_margins.top = sheet.page_margins.bottom = 0.7
        sheet.page_margins.header = sheet.page_margins.footer = 0.35
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = f"&A, {_days_text(report)}", "&P"
    packed = io.BytesIO()  # so that a full disk fails in our own write, and leaves no zip half open
    book.save(packed)
    tick(1.0)
    with replacing(path) as scratch:
        scratch.write_bytes(packed.getbuffer())


def _name(name: Message, dimension: Dimension) -> str:
    """Programs read the sheet Days, so its name and the headers of its date and litres stay English."""
    return name.english if dimension is Dimension.DAY else str(name)


def _metrics(dimension: Dimension) -> list[Metric]:
    return [metric for metric in METRICS if metric.applies_to(dimension)]


def _fill_table(sheet: Any, report: DaysReport, dimension: Dimension, tick: Callable[[], None]) -> None:
    """Days has no total, so that a program can read each of its rows as a date."""
    metrics, rows, first = _metrics(dimension), report.rows[dimension], _FIRST_FIGURE.get(dimension, 2)
    is_days = dimension is Dimension.DAY
    titles = [_name(metric.title, dimension) if metric in LITRES else report.title(metric) for metric in metrics]
    headers = [_name(dimension.noun, dimension), *[tr("Name")] * (first - 2), *titles, *[tr("Plan")] * is_days]
    _add_headers(sheet, 1, headers, range(first, first + len(metrics)))
    sheet.row_dimensions[1].height = 48
    for cell, name in zip(sheet[1], (dimension.noun, *[None] * (first - 2), *(m.title for m in metrics)), strict=False):
        if name and cell.value == name.english != str(name):
            cell.comment = Comment(str(name), "TankRoute")
    if is_days:
        sheet.cell(1, len(headers)).alignment = Alignment("left", "top", indent=1)
    for at, row in enumerate(rows, 2):
        tick()
        key = put(sheet.cell(at, 1), row.key or str(dimension.none))
        if is_days:
            key.number_format, key.alignment = date_format(_DATE), Alignment("left")
        if row.name:
            put(sheet.cell(at, len(headers) if is_days else 2), row.name).alignment = Alignment(
                "left", indent=int(is_days)
            )
        for column, metric in enumerate(metrics, first):
            _put_figure(sheet.cell(at, column), metric, row.sums, dimension)
    if not is_days:
        at = len(rows) + 3  # the gap keeps it out of sorting and filtering
        sheet.row_dimensions[at - 1].height = 4
        put(sheet.cell(at, 1), tr("Total"))
        for column, metric in enumerate(metrics, first):
            _put_figure(sheet.cell(at, column), metric, report.total, dimension)
        for cell in sheet[at]:
            cell.font, cell.border = _font(bold=True), Border(top=Side("thin"))
    widths = [max([15, *(len(str(row.key)) + 2 for row in rows)])]
    widths += [max([12, *(len(row.name) + 2 for row in rows)])] * (first - 2)
    widths += [_width(title, m, report.total) for title, m in zip(titles, metrics, strict=True)] + [21] * is_days
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(width, 40)
    sheet.freeze_panes, sheet.print_title_rows = sheet.cell(2, first).coordinate, "1:1"
    sheet.print_title_cols, sheet.page_setup.fitToWidth = f"A:{get_column_letter(first - 1)}", 2
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{len(rows) + 1}"


def _fill_signed(sheet: Any, report: DaysReport) -> None:
    _add_headers(sheet, 1, (tr("Date"), tr("What"), tr("Who"), tr("When")), ())
    for at, each in enumerate(report.signed, 2):
        what = tr("Released plan {number}", number=each.plan)
        if each.deliveries:
            what = tr_n("Recorded {count:,} delivery", "Recorded {count:,} deliveries", each.deliveries)
        for column, value in enumerate((each.day, what, *each.stamp), 1):
            put(sheet.cell(at, column), value).alignment = Alignment("left")
        sheet.cell(at, 1).number_format = date_format(_DATE)
        sheet.cell(at, 4).number_format = date_format(f"{_DATE} hh:mm")
    for letter, width in ("A", 17), ("B", 28), ("C", 24), ("D", 23):
        sheet.column_dimensions[letter].width = width
    sheet.freeze_panes, sheet.print_title_rows, sheet.auto_filter.ref = "A2", "1:1", sheet.dimensions


def _width(title: str, metric: Metric, total: Sums) -> int:
    return max(10, 3 + len(f"{metric.of(total) or 0:,.{metric.decimals()}f}"), 3 + max(map(len, title.split())))


def _font(size: float = 11, **style: Any) -> Font:
    return Font(name="Calibri", size=size, **style)


def _add_headers(sheet: Any, row: int, headers: Sequence[str], on_the_right: Sequence[int]) -> None:
    for column, text in enumerate(headers, 1):
        cell = put(sheet.cell(row, column), text)
        cell.font, cell.fill = _font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
        # At the top, since a filter's button covers the bottom right corner.
        cell.alignment = Alignment("right" if column in on_the_right else "left", "top", wrap_text=True)


def _put_figure(cell: Any, metric: Metric, sums: Sums, dimension: Dimension | None = None) -> None:
    if (value := metric.of(sums)) is not None:
        value = round(float(value), 6)
        cell.value = int(value) if value.is_integer() else value
        cell.number_format = _number_format(metric, dimension)


def _number_format(metric: Metric, dimension: Dimension | None) -> str:
    return "0%" if metric.precision is Precision.SHARE else f"#,##0.{'0' * metric.decimals(dimension)}".rstrip(".")


def _days_text(report: DaysReport) -> str:
    return tr("{first} to {last}", first=report.days[0], last=report.days[1])


def _fill_summary(sheet: Any, report: DaysReport) -> None:
    def add_paragraph(text: str, **style: Any) -> None:
        at = sheet.max_row + 1
        cell = put(sheet.cell(at, 1), text)
        cell.font, cell.alignment = _font(**style), Alignment(vertical="top", wrap_text=True)
        sheet.merge_cells(f"A{at}:C{at}")
        sheet.row_dimensions[at].height = 15 * (1 + len(text) // 150) + 2

    put(sheet["A1"], "  ·  ".join(filter(None, (report.settings.company, tr("Report"))))).font = _font(15, bold=True)
    for at, (name, day) in enumerate(zip((tr("First day"), tr("Last day")), report.days, strict=True), 2):
        put(sheet.cell(at, 1), name)
        put(sheet.cell(at, 2), day).number_format = date_format(_DATE)
    for note in report.notes:
        add_paragraph(str(note), bold=True, color="B93815")
    at = sheet.max_row + 1
    for topic, metrics in figures.TOPICS.items():
        _add_headers(sheet, at := at + 1, (str(topic), tr("Total"), ""), (2,))
        for metric in metrics:
            at, definition = at + 1, str(metric.definition)
            put(sheet.cell(at, 1), report.title(metric)).alignment = Alignment(vertical="top")
            _put_figure(total := sheet.cell(at, 2), metric, report.total)
            total.font, total.alignment = _font(bold=True), Alignment(vertical="top")
            cell = put(sheet.cell(at, 3), definition)
            cell.font, cell.alignment = _font(color="5F6B7A"), Alignment("left", "top", wrap_text=True, indent=2)
            sheet.row_dimensions[at].height = 15 * (1 + len(definition) // 125)
    sheet.cell(at + 1, 1).value = None
    add_paragraph(str(figures.SHARING), color="5F6B7A")
    add_paragraph(tr("A figure that cannot be known is blank."), color="5F6B7A")
    longest = max(len(report.title(metric)) for metric in METRICS)
    for letter, width in ("A", max(26, longest + 1)), ("B", 17), ("C", 115):
        sheet.column_dimensions[letter].width = width
    sheet.sheet_view.showGridLines = False


def _fill_charts(sheet: Any, report: DaysReport, tables: dict[Dimension, Any]) -> None:
    wanted = (
        (Dimension.DAY, LITRES), (Dimension.DAY, (figures.UNIT_COST,)),
        (Dimension.TANKER, LITRES), (Dimension.TANKER, (figures.USE,)),
        (Dimension.DRIVER, (figures.HOURS,)), (Dimension.DRIVER, (figures.ON_TIME,)),
        (Dimension.PRODUCT, LITRES), (Dimension.DEPOT, LITRES),
        (Dimension.STATION, LITRES), (Dimension.STATION, (figures.UNIT_COST,)),
    )  # fmt: skip
    count = 0
    for dimension, metrics in wanted:
        rows = report.rows[dimension]
        is_readable = dimension is Dimension.DAY or len(rows) <= MOST_NAMES
        if is_readable and any(metric.of(row.sums) for metric in metrics for row in rows):
            anchor = f"{'AK'[count % 2]}{1 + _CHART_ROWS * (count // 2)}"
            sheet.add_chart(_chart(tables[dimension], report, dimension, metrics), anchor)
            count += 1
    for column in range(1, 21):
        sheet.column_dimensions[get_column_letter(column)].width = 9.9
    for first in range(4, count, 4):
        sheet.row_breaks.append(Break(id=first // 2 * _CHART_ROWS))
    sheet.print_area = f"A1:T{_CHART_ROWS * max(1, (count + 1) // 2)}"
    sheet.sheet_view.showGridLines = False


def _chart(table: Any, report: DaysReport, dimension: Dimension, metrics: Sequence[Metric]) -> Any:
    count, is_days = len(report.rows[dimension]), dimension is Dimension.DAY
    is_line = is_days and count > MOST_BARS
    chart: Any = LineChart() if is_line else BarChart(gapWidth=60)
    for metric in metrics:
        column = _FIRST_FIGURE.get(dimension, 2) + _metrics(dimension).index(metric)
        series: Any = Series(Reference(table, column, 1, column, count + 1), title_from_data=True)
        if table.cell(1, column).comment:  # the header is English
            series.tx = SeriesLabel(v=str(metric.title))
        colour = _COLOURS.get(metric, _COLOURS[PLANNED])
        if is_line:
            series.smooth, series.graphicalProperties.line = False, LineProperties(solidFill=colour, w=15_000)
        else:
            series.graphicalProperties.solidFill = colour
        chart.append(series)
    chart.set_categories(Reference(table, 1, 2, 1, count + 1))
    if not is_days:  # openpyxl would refer to the names as numbers
        for series in chart.series:
            series.cat = AxDataSource(strRef=StrRef(series.cat.numRef.f))
    what = tr("Litres") if len(metrics) > 1 else report.title(metrics[0])
    run = RegularTextRun(CharacterProperties(sz=1200, b=True), f"{dimension.plural}: {what}")
    chart.title = Title(Text(rich=RichText(p=[Paragraph(r=[run])])), overlay=False)
    if len(metrics) > 1:
        chart.legend.position = "b"
    else:
        chart.legend = None
    small = ParagraphProperties(defRPr=CharacterProperties(sz=900))
    for axis in chart.x_axis, chart.y_axis:
        axis.delete, axis.txPr = False, RichText(p=[Paragraph(small, CharacterProperties(sz=900))])
    chart.x_axis.number_format = date_format("d mmm") if is_days else "General"
    chart.y_axis.number_format, chart.y_axis.scaling.min = _number_format(metrics[0], None), 0
    if metrics[0].precision is Precision.SHARE and metrics[0] is not figures.USE:  # which overtime takes past 100%
        chart.y_axis.scaling.max = 1
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="D8DEE6"))
    chart.width, chart.height, chart.roundedCorners, chart.varyColors = 18.5, 11, False, False
    return chart
