"""The answer, and the row of figures under it."""

from engine.formatting import litres, number, percent
from engine.studies.wind_hydro.result import WindHydroResult
from engine.studies.wind_hydro.wording import headline, whose_gain
from pages.parts import display, owner
from pages.parts.display import Figure


def _key_figures(result: WindHydroResult) -> list[Figure]:
    energy, figures, setting = result.energy, result.money, result.setting
    co2_t = result.fuel_saved_l * setting.diesel.co2_g_per_l / 1e6
    return [
        Figure(
            "Renewable",
            percent(energy["renewable_share"], 1),
            f"diesel off {energy['diesel_off_hours']:,} h",
            f"Of the demand, wind serves {percent(energy['direct_wind_share'], 1)} directly, hydro "
            f"{percent(energy['hydro_share'], 1)} and diesel {percent(energy['diesel_share'], 1)}.",
        ),
        Figure(
            "Fuel saved",
            litres(result.fuel_saved_l),
            f"{number(co2_t)} t CO₂ a year",
            f"Litres a year, against diesel alone. The gensets still burn {energy['fuel_l']:,.0f}.",
        ),
        owner.capital(result),
        display.cost_of_supply(figures, setting),
        owner.npv(result),
        owner.payback(result),
    ]


def answer(result: WindHydroResult) -> None:
    display.answer("wind and pumped hydro", result.synthetic, headline(result))
    display.figures(_key_figures(result))
    display.notes(result.design_warnings, "warning")
    display.notes(whose_gain(result), "info")
