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
from engine.compare.comparison import Comparison
from engine.compare.risk import Outlook
from engine.compare.tables import options_table, runs_table, spread_table, yearly_costs_table
from engine.money.investor import cash_flow
from engine.report import inputs
from engine.report.files import FORMULA_STARTS
from engine.studies.common.tables import cash_flow_table
from engine.support.formatting import data_origin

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


def _summary(book: Workbook, comparison: Comparison, outlook: Outlook) -> None:
    project, sheet = comparison.project, _Sheet(book, "Summary", [26, 46, *[15] * 8, 60])
    about = [
        data_origin(comparison.synthetic),
        text.headline(comparison),
        *text.reasons(comparison),
    ]
    sheet.lines(about, project.name)
    sheet.table(options_table(comparison), "Options")
    sheet.lines([text.footing(project), *text.fine_print(comparison)])
    sheet.facts(
        comparison.best.plant.lines, f"The plant of the Hourly sheet: {comparison.best.title}"
    )
    sheet.table(spread_table(outlook), f"Risk: {comparison.best.title}")
    sheet.lines([text.risk_headline(outlook), text.risk_method(outlook)])
    sheet.lines(text.all_warnings(comparison, outlook) or ["None."], "Warnings")
    sheet.lines(text.assumptions(comparison) or ["Nothing."], "Assumed")
    sheet.facts(inputs.data_sources(project), "Data sources")
    sheet.lines(project.notes.splitlines())


def workbook_bytes(comparison: Comparison, outlook: Outlook) -> bytes:
    book, project = Workbook(write_only=True), comparison.project
    _summary(book, comparison, outlook)

    costs = [yearly_costs_table(row) for row in comparison.rows]
    flows = pd.concat(costs, keys=[row.title for row in comparison.rows], names=["Option", None])
    sheet = _Sheet(book, "Cash flows", [26, 7, *[17] * 7], is_table=True)
    sheet.table(flows.reset_index(level="Option"))

    sheet = _Sheet(book, "Hourly", [17, *[18] * 12], is_table=True)
    sheet.table(comparison.best.year.balance.table(), is_plain=True)

    if owners := [(row.title, owned) for row in comparison.rows if (owned := row.year.investment)]:
        sheet = _Sheet(book, "Investor", [7, *[17] * 10])
        for title, owned in owners:
            flow = cash_flow(owned.assets, owned.sales, project.finance)
            sheet.table(
                cash_flow_table(flow, project.currency), f"{title}, with subsidy, loan and tax"
            )

    _Sheet(book, "Risk runs", [7, *[17] * 12], is_table=True).table(runs_table(outlook))
    sheet = _Sheet(book, "Inputs", [38, 30, 14, 44], is_table=True)
    sheet.table(inputs.inputs_table(project), is_plain=True)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
