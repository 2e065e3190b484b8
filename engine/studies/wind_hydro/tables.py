"""Tables of the wind–hydro study."""

import pandas as pd

from engine.equipment.turbines import turbine_title
from engine.studies.wind_hydro.model import WindHydroOperation
from engine.studies.wind_hydro.search import Ranked
from engine.studies.wind_hydro.text import advised_range
from engine.support.formatting import currency_sign


def wind_use_table(operation: WindHydroOperation) -> pd.DataFrame:
    totals, spill = operation.balance.totals_kwh, operation.spill_kwh
    is_full = "the reservoir is full" if operation.design.has_store else "there is no storage"
    uses_kwh = {
        "Serves the load": operation.supply_kwh["direct_wind"],
        "Pumps water": totals["charge_kwh"],
        "Makes fresh water": totals["desalination_kwh"],
        f"Spilled: {is_full}": spill["reservoir_full"],
        "Spilled: too little to start a pump": spill["too_little"],
        "Spilled: too much for the pumps": spill["too_much"],
    }
    wind_kwh = totals["wind_kwh"] or 1.0
    rows = [(use, round(kwh), round(100 * kwh / wind_kwh, 1)) for use, kwh in uses_kwh.items()]
    return pd.DataFrame(rows, columns=["Wind energy", "A year (kWh)", "Share (%)"])


def fresh_water_table(operation: WindHydroOperation, kwh_per_m3: float) -> pd.DataFrame:
    balance = operation.balance
    by_month = pd.Series(balance.desalination_kw).groupby(balance.time.month_name(), sort=False)
    table = pd.DataFrame({"Fresh water (m³)": by_month.sum() / kwh_per_m3})
    table["Energy (kWh)"] = by_month.sum()
    return table.round().reset_index(names="Month")


def ranking_table(ranking: list[Ranked], currency: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Turbine": turbine_title(ranked.model),
            "Score": round(ranked.score, 1),
            "Yield (kWh/kW)": round(ranked.yield_kwh_per_kw),
            f"Price ({currency_sign(currency)}/kW)": round(ranked.price_per_kw),
            "Turbines advised": advised_range(*ranked.advised_turbines),
            "Criteria scored": ranked.criteria,
        }
        for ranked in ranking
    )
