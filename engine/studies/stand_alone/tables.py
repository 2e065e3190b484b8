"""Tables of the stand-alone study."""

import pandas as pd

from engine.studies.stand_alone.result import StandAloneResult
from engine.studies.stand_alone.search import StandAloneChoice
from engine.support.formatting import currency_sign


def cheapest_table(choice: StandAloneChoice) -> pd.DataFrame:
    pricing = choice.pricing
    sign, years = currency_sign(pricing.setting.currency), pricing.setting.finance.years
    return pd.DataFrame(
        {
            "Reliability (%)": round(100 * least, 6),
            "Hours short": point.rejected_hours,
            "Turbine (kW)": point.turbine_kw,
            "Battery (Ah)": point.battery_ah,
            "Autonomy (h)": round(point.battery_ah * pricing.system.autonomy_hours_per_ah),
            f"Capital ({sign})": round(point.capital),
            f"Present cost ({sign})": round(point.cost),
            f"At year {years} ({sign})": round(point.cost * pricing.to_last_year),
        }
        for least, point in choice.cheapest.items()
    )


def cost_table(result: StandAloneResult) -> pd.DataFrame:
    figures, setting = result.money, result.setting
    parts = {
        name.replace("_", " ").capitalize(): v for name, v in figures["cost_by_part"].items() if v
    }
    parts |= {
        "The plant": figures["npc"],
        "Outages": figures["outage_cost"],
        "Total": figures["total_cost"],
    }
    sign, factor = currency_sign(setting.currency), result.pricing.to_last_year
    at_end = f"At year {setting.finance.years}, in constant money ({sign})"
    rows = [(name, round(amount), round(amount * factor)) for name, amount in parts.items()]
    return pd.DataFrame(rows, columns=["Part", f"Present value ({sign})", at_end])
