"""An island's key figures."""

from engine.formatting import percent, power, short_energy, unit_list
from engine.report.reading import totals
from engine.site.profile import calm_spells_h, calm_words
from engine.site.sun import SunYear
from engine.studies.setting import Setting


def key_figures(setting: Setting, sun: SunYear | None) -> dict[str, str]:
    site, wind = setting.site, setting.site.wind
    people = setting.population
    each = f", or {site.demand_kwh / people:,.0f} kWh a person" if people else ""
    speeds = totals(wind.values, "kW/kW" if wind.is_output else "m/s")
    lines = {
        "Demand": f"{short_energy(site.demand_kwh)} a year{each}",
        "Load": f"peak {power(site.peak_kw)}, mean {power(site.mean_kw)}, "
        f"lowest {power(site.min_kw)}",
        "Load factor": f"{percent(site.mean_kw / site.peak_kw)} (mean over peak)",
        "Wind": speeds if wind.is_output else f"{speeds}, at {wind.height_m:g} m",
        "Longest calm": f"{calm_spells_h(wind).max(initial=0):,} hours with {calm_words(wind)}",
    }
    if sun:
        lines["Sun"] = totals(sun.values, "kW/kW" if sun.is_output else "W/m2")
        lines["Air"] = totals(sun.air_c, "°C")
    return lines | {"Gensets": unit_list(tuple(setting.fleet.units_kw))}
