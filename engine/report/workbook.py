"""The report as a workbook in which text stays text."""

import io
import math
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from engine.compare import text
from engine.compare.tables import options_table, runs_table, spread_table, yearly_costs_table
from engine.project.prices import footnote
from engine.report import inputs
from engine.report.content import Report
from engine.report.files import FORMULA_STARTS
from engine.studies.common.tables import cash_flow_table
from engine.studies.plan import text as plan_text
from engine.studies.plan import turning
from engine.studies.plan.tables import bill_table, schedule_table, years_table, yield_text

_BOLD, _WRAPPED = Font(bold=True), Alignment(wrap_text=True, vertical="top")


class _Sheet:
    def __init__(
        self, book: Workbook, name: str, widths: Iterable[int], is_table: bool = False
    ) -> None:
        self.sheet = book.create_sheet(name)
        self.sheet.freeze_panes = "A2" if is_table else None
        for number, width in enumerate(widths, start=1):
            self.sheet.column_dimensions[get_column_letter(number)].width = width

    def _cell(self, value: Any, is_bold: bool = False, is_plain: bool = False) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            return None
        if isinstance(value, datetime):
            cell = WriteOnlyCell(self.sheet, value)
            cell.number_format = "yyyy-mm-dd hh:mm"
            return cell
        if isinstance(value, float) and not is_plain:
            cell = WriteOnlyCell(self.sheet, value)
            size = abs(value)
            cell.number_format = (
                "#,##0" if size >= 1000 or not size else "0.0" if size >= 10 else "0.000"
            )
            return cell
        if not isinstance(value, str):
            return value
        words = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value).encode(errors="replace").decode()
        cell = WriteOnlyCell(
            self.sheet, words.replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
        )
        cell.data_type = "s"  # openpyxl takes =… for a formula, and #N/A for an error
        cell.quotePrefix = words.lstrip().startswith(FORMULA_STARTS)  # an edit keeps it text
        if is_bold:
            cell.font = _BOLD
        return cell

    def lines(self, texts: Iterable[str], title: str = "") -> None:
        if title:
            self.sheet.append([self._cell(title, is_bold=True)])
        for words in texts:
            self.sheet.append([self._cell(words)])
        self.sheet.append([])

    def facts(self, lines: Mapping[str, str], title: str) -> None:
        self.sheet.append([self._cell(title, is_bold=True)])
        for pair in lines.items():
            self.sheet.append([self._cell(words) for words in pair])
        self.sheet.append([])

    def table(self, frame: pd.DataFrame, title: str = "", is_plain: bool = False) -> None:
        """Plain numbers take no format, which is much quicker."""
        if title:
            self.sheet.append([self._cell(title, is_bold=True)])
        header = [self._cell(str(name), is_bold=True) for name in frame.columns]
        for cell in header:
            cell.alignment = _WRAPPED
        self.sheet.append(header)
        for row in frame.itertuples(index=False):
            self.sheet.append([self._cell(value, is_plain=is_plain) for value in row])
        if title:
            self.sheet.append([])


def _summary(book: Workbook, report: Report) -> None:
    """The first page, and then the alternatives, the risk and the appendix's words."""
    project, comparison, result = report.project, report.comparison, report.result
    sheet = _Sheet(book, "Summary", [40, 46, *[15] * 8, 60, 15])
    sheet.lines(
        [footnote(project, result.synthetic), report.headline, *report.standing], project.name
    )
    figures = [(f.name, f.value, f.unit, f.note) for f in report.figures]
    sheet.table(pd.DataFrame(figures, columns=["Figure", "Value", "Unit", "Note"]), "The answer")
    sheet.lines([report.terms, *report.findings.values(), *report.doubts])
    goals = {
        goal: f"{'Met' if is_met else 'Missed'}: {reached}. It holds in {runs}."
        for goal, reached, is_met, runs in report.goals
    }
    sheet.facts(goals, "Goals")
    if limits := {limit: "Kept" if is_kept else "Broken" for limit, _, is_kept in report.limits}:
        sheet.facts(limits, "Limits")
    points = {
        f"{point.title}: {point.now}": " ".join([f"{point.effect}.", *point.lines])
        for point in report.turning_points
    }
    if points:
        sheet.facts(points, "What would change the advice")
        sheet.lines([turning.MEANING])
    sheet.facts(plan_text.plant_lines(result), "The plant")
    sheet.facts(inputs.prices_used(result), "Prices of the machines, as used")
    if (steps := yield_text(result)) is not None:
        sheet.table(steps, "Wind yield, from gross to net")
    sheet.table(options_table(comparison), "Options")
    sheet.lines([text.footing(project), *text.fine_print(comparison)])
    sheet.table(spread_table(report.outlook), "Risk")
    sheet.lines([text.risk_headline(report.outlook), text.risk_method(report.outlook)])
    sheet.lines(report.warnings or ["None."], "Warnings")
    sheet.lines(result.assumptions or ["Nothing."], "Assumed")
    sheet.facts(inputs.data_sources(project, inputs.series_used(result)), "Data sources")
    sheet.lines(project.notes.splitlines())


def workbook_bytes(report: Report) -> bytes:
    book, project, rows = Workbook(write_only=True), report.project, report.comparison.rows
    result = report.result
    _summary(book, report)

    costs = [yearly_costs_table(row) for row in rows]
    flows = pd.concat(costs, keys=[row.title for row in rows], names=["Option", None])
    # Only some options have imports or a carbon price, and the totals must stay last.
    sums = list(costs[0].columns[-2:])
    flows = flows[[*flows.columns.drop(sums), *sums]].fillna(0.0)
    sheet = _Sheet(book, "Cash flows", [26, 7, *[17] * 10], is_table=True)
    sheet.table(flows.reset_index(level="Option"))

    hours = report.row.hours
    _Sheet(book, "Hourly", [17, *[18] * 18], is_table=True).table(hours.table(), is_plain=True)

    sheet = _Sheet(book, "Investor", [7, *[17] * 10])
    for row in sorted(report.comparison.real_rows[1:], key=lambda row: row is not report.row):
        table = cash_flow_table(row.result.cash_flow, project.currency)
        sheet.table(table, f"{row.title}, with subsidy, loan and tax")

    _Sheet(book, "Risk runs", [7, *[17] * 12], is_table=True).table(runs_table(report.outlook))
    sheet = _Sheet(book, "Inputs", [38, 30, 14, 44, 16], is_table=True)
    sheet.table(inputs.inputs_table(project, result), is_plain=True)
    _Sheet(book, "Bill", [50, 12, 8, 18, 18], is_table=True).table(bill_table(result))
    _Sheet(book, "Years", [7, *[17] * 8], is_table=True).table(years_table(result))
    _Sheet(book, "Schedule", [7, *[12] * 4, 26], is_table=True).table(schedule_table(result))
    capacity = {"Peak load (kW)": result.life.peak_kw, "Firm capacity (kW)": result.life.firm_kw}
    capacities = pd.DataFrame({"Year": result.case.timeline.calendar.tolist(), **capacity})
    _Sheet(book, "Firm capacity", [7, 17, 19], is_table=True).table(capacities)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
