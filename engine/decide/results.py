"""The comparison and the risk as a `Result`."""

from textwrap import indent
from typing import Any

import pandas as pd

from engine.decide import wording
from engine.decide.comparison import Comparison
from engine.decide.risk import Outlook
from engine.formatting import data_origin
from engine.project import Project
from engine.report.decision import options_table, options_text, spread_text
from engine.runs.result import Result


def _label(project: Project, synthetic: tuple[str, ...]) -> tuple[dict[str, Any], str]:
    label = {"name": project.name, "currency": project.currency, "synthetic": list(synthetic)}
    return label, f"{project.name} ({data_origin(synthetic).lower()})"


def _columns(table: pd.DataFrame) -> str:
    first = table.columns[0]
    width = max(len(first), *map(len, table[first]))
    names = {first: first.ljust(width)}
    left = table.assign(**{first: table[first].str.ljust(width)}).rename(columns=names)
    lines = left.to_string(index=False, col_space=13).splitlines()
    return indent("\n".join(line.rstrip() for line in lines), "  ")


def comparison_result(found: Comparison) -> Result:
    project, best = found.project, found.best
    label, title = _label(project, found.synthetic)
    headline, reasons = wording.headline(found), wording.reasons(found)
    below, above = (
        switch and {"fuel_price_per_l": switch.fuel_price_per_l, "name": switch.to.option.name}
        for switch in found.switches
    )
    summary = label | {
        "options": [found.figures(option) for option in found.options],
        "recommendation": {
            "name": best.option.name if found.ranked else None,
            "text": " ".join([headline, *reasons]),
            "fuel_price_per_l": project.diesel.fuel_price_per_l,
            "changes_below": below,
            "changes_above": above,
        },
        "warnings": wording.cautions(found) + wording.data_warnings(found),
        "assumptions": wording.assumptions(found),
    }
    designs = [f"  {row.title}: {row.plant.description}." for row in found.rows[1:]]
    text = [title, headline, *reasons, "", _columns(options_text(found)), "", *designs]
    text += ["", wording.footing(project), *(f"  {note}" for note in wording.fine_print(found))]
    hourly = best.year.balance.table()
    return Result(best.plant.project, summary, hourly, "\n".join(text), options_table(found))


def risk_result(outlook: Outlook) -> Result:
    plant = outlook.plant
    label, title = _label(plant.project, plant.found.synthetic)
    own, is_diesel = plant.found.summary(), plant.study == "diesel"
    summary = {"study": plant.study} | label
    summary |= {
        "design": {} if is_diesel else own["design"],
        "risk": outlook.summary(),
        "warnings": wording.risk_warnings(outlook) + own["warnings"],
        "assumptions": (plant.year.setting if is_diesel else plant.found).assumptions,
    }
    text = [title, f"{plant.description}.", wording.risk_headline(outlook), ""]
    text += [_columns(spread_text(outlook)), "", wording.risk_method(outlook)]
    hourly = plant.year.balance.table()
    return Result(plant.project, summary, hourly, "\n".join(text), outlook.runs.copy())
