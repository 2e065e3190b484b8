"""Tables of the microgrid study."""

import numpy as np
import pandas as pd

from engine.equipment.gensets import emissions_kg
from engine.studies.common.tables import GASES
from engine.studies.microgrid.result import CostedYear, MicrogridResult
from engine.studies.microgrid.search import Findings
from engine.studies.microgrid.space import FIGURES, Rows, architecture_name
from engine.studies.microgrid.system import design_keys
from engine.support.formatting import currency_sign, money_scale, unit_list

_SHORT = {"load-following": "follow", "cycle-charging": "cycle"}


def kept_designs(findings: Findings) -> pd.DataFrame:
    """For programs: every design that the search kept, cheapest first, by its project keys."""
    board = findings.board
    lists = {
        "ranked": board.ranked,
        "best_of_architecture": board.by_architecture,
        "on_front": board.front,
    }
    rows = np.unique(np.concatenate([board.nearest, *lists.values()]))
    rows = rows[np.lexsort((rows["index"], rows["npc"]))]
    system = findings.pricing.system
    table = pd.DataFrame(
        design_keys(findings.space.design(index), system) for index in rows["index"]
    )
    table["architecture"] = [architecture_name(code) for code in rows["architecture"]]
    figures = {name: rows[name] for name in FIGURES if name != "miss"}
    marks = {name: np.isin(rows["index"], kept["index"]) for name, kept in lists.items()}
    return table.assign(**figures, feasible=rows["miss"] == 0, **marks)


def designs_table(findings: Findings, rows: Rows) -> pd.DataFrame:
    """For people."""
    system, setting = findings.pricing.system, findings.pricing.setting
    divisor, unit = money_scale(float(np.abs(rows["npc"]).max(initial=0)), setting.currency)
    units_kw = setting.fleet.units_kw
    lines = []
    for row in rows:
        design = findings.space.design(row["index"])
        battery = system.batteries[design.battery]
        can_cycle = design.batteries and design.genset_units
        lines.append(
            {
                f"NPC ({unit})": round(row["npc"] / divisor, 3),
                f"Capital ({unit})": round(row["capital"] / divisor, 3),
                "Renewable (%)": round(100 * row["renewable_share"], 1),
                "Turbines": " + ".join(map(str, design.turbines)) or "0",
                "PV (kW)": design.pv_kw,
                "Battery (kWh)": f"{design.batteries} × {battery.kwh:,g}"
                if design.batteries
                else "none",
                "Converter (kW)": design.converter_kw,
                "Gensets": unit_list(tuple(units_kw[n - 1] for n in design.genset_units)),
                "Dispatch": _SHORT[design.strategy] if can_cycle else "either",
                "Fuel (L)": round(row["fuel_l"]),
                "Unmet (%)": round(100 * row["unmet_share"], 2),
            }
        )
    return pd.DataFrame(lines)


def architectures_table(findings: Findings) -> pd.DataFrame:
    rows = findings.board.by_architecture
    table = designs_table(findings, rows)
    table.insert(0, "Architecture", [architecture_name(code) for code in rows["architecture"]])
    return table


def _compared(result: MicrogridResult) -> dict[str, CostedYear]:
    return {"This design": result.hybrid} | (
        {"Diesel alone": result.diesel_alone} if result.diesel_alone else {}
    )


def emissions_table(result: MicrogridResult) -> pd.DataFrame:
    table = pd.DataFrame({"Emission": GASES})
    for name, costed in _compared(result).items():
        year = costed.operation.totals
        kg = emissions_kg(result.setting.diesel, year.genset_fuel_l[0], year.boiler_fuel_l[0])
        table[f"{name} (kg)"] = [round(value, 1 if value < 100 else 0) for value in kg.values()]
    return table


def comparison_table(result: MicrogridResult) -> pd.DataFrame:
    sign, columns = currency_sign(result.setting.currency), {}
    for name, costed in _compared(result).items():
        year, totals = costed.operation.totals, costed.operation.balance.totals_kwh
        columns[name] = {
            f"Life-cycle cost ({sign})": costed.total.npc,
            f"Capital ({sign})": costed.total.capital,
            "Genset output (kWh)": totals["diesel_kwh"],
            "Genset fuel (L)": year.genset_fuel_l[0],
            "Boiler fuel (L)": year.boiler_fuel_l[0],
            "Excess energy (kWh)": totals["spilled_kwh"],
            "Converter loss (kWh)": totals["converter_loss_kwh"],
            "Unmet load (kWh)": totals["unmet_kwh"],
            "Capacity shortage (kWh)": year.shortage_kwh[0],
        }
    return pd.DataFrame(columns).round().reset_index(names="Figure")
