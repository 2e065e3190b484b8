"""The `meltemi` command's arguments."""

import argparse
from typing import Any

from engine import __version__
from engine.readers.units import QUANTITIES
from engine.studies.registry import STUDIES


def _command(commands: Any, name: str, purpose: str) -> argparse.ArgumentParser:
    command: argparse.ArgumentParser = commands.add_parser(
        name, help=purpose, description=purpose, allow_abbrev=False
    )
    command.add_argument("--json", action="store_true", help="print one JSON object")
    return command


def _on_project(commands: Any, name: str, purpose: str, study: str = "") -> argparse.ArgumentParser:
    command = _command(commands, name, purpose)
    if study:
        command.add_argument("study", metavar="STUDY", help=study)
    command.add_argument("source", metavar="SOURCE", help="a project file, or one of the presets")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="override a project key, such as finance.subsidy=0.4; may be repeated",
    )
    command.add_argument(
        "--present-prices", action="store_true", help="use present-day costs; --set comes after"
    )
    return command


def _add_inspect(commands: Any) -> None:
    command = _command(commands, "inspect", "show how a data file reads")
    command.add_argument("file", metavar="FILE", help="a table, workbook or weather download")
    command.add_argument("--as", dest="quantity", required=True, choices=QUANTITIES)
    added = "or a register's; repeat it for columns that are added"
    command.add_argument("--column", action="append", metavar="NAME", help=added)
    command.add_argument("--unit", metavar="UNIT", help="the column's, such as MW or km/h")
    command.add_argument("--sheet", metavar="NAME")
    command.add_argument("--start", metavar="DATE", help="of the year to take, as 2019-03-01")
    command.add_argument("--part-year", action="store_true", help="accept part of a year")
    command.add_argument("--decimal", choices=(".", ","), metavar="MARK", help=". or ,")
    command.add_argument("--stamps", choices=("start", "end", "month"), help="what a date marks")
    command.add_argument(
        "--running-total",
        action=argparse.BooleanOptionalAction,
        help="whether a load's figures are a meter's readings",
    )


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="meltemi",
        description="Size and price renewable power for islands. "
        "Without a command, open the dashboard.",
        allow_abbrev=False,
    )
    root.add_argument("--host", help="the address to serve on (default: localhost)")
    root.add_argument("--port", type=int, help="the port to serve on (default: 8501)")
    root.add_argument("--version", action="version", version=f"meltemi {__version__}")
    commands = root.add_subparsers(dest="command", metavar="COMMAND")
    _command(commands, "presets", "list the islands that come with Meltemi")
    command = commands.add_parser("new", help="write a starter project, with comments")
    command.add_argument("file", metavar="FILE.toml", help="a name that is not in use yet")
    studies = ", ".join(STUDIES)
    designs = f"{studies}; or a pin's name, or diesel"
    for name, purpose, study, flag, table in (
        ("simulate", "run and price one design", studies, "--hourly", "the 8,760 hours"),
        ("optimize", "search for the best design", studies, "--table", "the designs, best first,"),
        ("compare", "put every option on one footing", "", "--table", "the options"),
        ("risk", "rerun a design in other years and prices", designs, "--table", "the runs"),
    ):
        command = _on_project(commands, name, purpose, study)
        command.add_argument(flag, dest="csv", metavar="FILE.csv", help=f"write {table} to a file")
        if name == "compare":
            whose = "also print what the other options assume"
            command.add_argument("--all-assumptions", action="store_true", help=whose)
    command.add_argument("--best", action="store_true", help="of the study's best design")
    command = _on_project(commands, "report", "write a report on the recommended plant")
    command.add_argument("-o", "--output", required=True, metavar="FILE", help=".html or .xlsx")
    _add_inspect(commands)
    return root
