"""A report in either of its formats."""

from engine.decide.comparison import Comparison
from engine.decide.risk import Outlook
from engine.errors import InputError


def refuse_unknown_format(suffix: str, name: str) -> None:
    if suffix not in (".html", ".htm", ".xlsx"):
        raise InputError(f"A report's name must end in .html or .xlsx, and '{name}' does not.")


def report_bytes(found: Comparison, outlook: Outlook, suffix: str) -> bytes:
    # Plotly and openpyxl are slow to import, and no other command needs them.
    if suffix == ".xlsx":
        from engine.report.workbook import workbook_bytes

        return workbook_bytes(found, outlook)
    from engine.report.html_file import html_bytes

    return html_bytes(found, outlook)
