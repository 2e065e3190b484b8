"""The `meltemi` command."""

import argparse
import io
import json
import math
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from engine.api import STUDIES, optimize, simulate
from engine.errors import InputError
from engine.overrides import parse_setting
from engine.project import open_project, presets
from engine.readers.units import QUANTITIES
from engine.report.csv_file import csv_bytes
from engine.resources import ROOT
from engine.runs import inspection
from engine.runs.result import Result
from engine.search import Step

_INTERRUPTED = 130


def _add_inspect(commands: Any) -> None:
    purpose = "show how a data file reads"
    command = commands.add_parser("inspect", help=purpose, description=purpose, allow_abbrev=False)
    command.add_argument("file", metavar="FILE", help="a table, workbook or weather download")
    command.add_argument("--as", dest="quantity", required=True, choices=QUANTITIES)
    command.add_argument("--column", metavar="NAME")
    command.add_argument("--unit", metavar="UNIT", help="the column's, such as MW or km/h")
    command.add_argument("--sheet", metavar="NAME")
    command.add_argument("--start", metavar="DATE", help="of the year to take, as 2019-03-01")
    command.add_argument("--part-year", action="store_true", help="accept part of a year")
    command.add_argument("--decimal", choices=(".", ","), metavar="MARK", help=". or ,")
    command.add_argument("--json", action="store_true", help="print one JSON object")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="meltemi",
        description="Size and price renewable power for islands. "
        "Without a command, open the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--host", help="the address to serve on (default: localhost)")
    parser.add_argument("--port", type=int, help="the port to serve on (default: 8501)")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, purpose, flag, table in (
        ("simulate", "run and price one design", "--hourly", "the 8,760 hours"),
        ("optimize", "search for the best design", "--table", "the designs, best first,"),
    ):
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        command.add_argument("study", metavar="STUDY", help=", ".join(STUDIES))
        command.add_argument(
            "source", metavar="SOURCE", help=f"a project file, or a preset: {', '.join(presets())}"
        )
        command.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="KEY=VALUE",
            help="override a project key, such as finance.subsidy=0.4; may be repeated",
        )
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument(flag, dest="csv", metavar="FILE.csv", help=f"write {table} to a file")
    _add_inspect(commands)
    return parser


def _open_dashboard(host: str | None, port: int | None) -> int:
    """Streamlit reads its settings from the `.streamlit` folder beside the app."""
    command = [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
    if host:
        command += ["--server.address", host]
    if port is not None:
        if not 1 <= port <= 65535:
            raise InputError(f"--port {port} must be between 1 and 65535.")
        command += ["--server.port", str(port)]
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that a signal to this process stops the server

    return subprocess.call(command)


class _ProgressLine:
    """Rewrites one line in a terminal; elsewhere adds a line now and then."""

    def __init__(self) -> None:
        self.is_terminal, self.shown_at, self.width = sys.stderr.isatty(), -math.inf, 0

    def __call__(self, step: Step) -> None:
        is_due = time.monotonic() - self.shown_at >= (0.1 if self.is_terminal else 2.0)
        if is_due or (step.done == step.total and self.is_terminal):
            self.shown_at = time.monotonic()
            line = f"{100 * step.done // step.total:3}% of {step.total:,} designs"
            line += f"; best so far: {step.best}" if step.best else ""
            if self.is_terminal:
                line = line[: shutil.get_terminal_size().columns - 1]
                self.width = max(self.width, len(line))
                line = f"\r{line:<{self.width}}"
            print(line, end="" if self.is_terminal else "\n", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.width:
            print(file=sys.stderr)


def _write(table: pd.DataFrame, name: str, result: Result, source: str) -> None:
    path = Path(name)
    inputs = [Path(source), *(Path(source).parent / file for file in result.project.file_names)]
    try:
        if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
            raise InputError(f"'{name}' is one of the project's own files; choose another name.")
        path.write_bytes(csv_bytes(table))
    except OSError as error:
        raise InputError(f"The file '{name}' cannot be written: {error.strerror}.") from None


def _print(summary: dict[str, Any], text: str, as_json: bool) -> None:
    for warning in summary["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    if as_json:
        print(json.dumps(summary, indent=2, allow_nan=False))
    else:
        print(text)
        if assumptions := summary.get("assumptions"):
            print("\nAssumed:", *assumptions, sep="\n  ")


def _run(arguments: argparse.Namespace) -> int:
    if arguments.command is None:
        return _open_dashboard(arguments.host, arguments.port)
    if arguments.command == "inspect":
        choices = {key: getattr(arguments, key) for key in inspection.CHOICES}
        _print(
            *inspection.inspect(Path(arguments.file), arguments.quantity, choices), arguments.json
        )
        return 0
    project = open_project(arguments.source, map(parse_setting, arguments.set))
    if arguments.command == "simulate":
        result = simulate(arguments.study, project)
    else:
        with closing(_ProgressLine()) as progress:
            result = optimize(arguments.study, project, progress)
    if arguments.csv:
        table = result.hourly if result.designs is None else result.designs
        _write(table, arguments.csv, result, arguments.source)
    _print(result.summary, result.text, arguments.json)
    return 0 if result.summary.get("search", {}).get("finished", True) else _INTERRUPTED


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console may lack € or ³
    try:
        return _run(_parser().parse_args(argv))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
