"""Against Kaldellis (2008), with the presets' assumed prices and rates."""

import numpy as np
import pytest

from engine import open_project, optimize, simulate


def run(island, hours=24, technology=None, values=None):
    sizes = {"storage": {"autonomy_hours": hours, "technology": technology}}
    return simulate("storage", open_project(f"{island}-2005", sizes | (values or {}))).summary


def papers(island, hours, key):
    """The paper has no lithium-ion."""
    found = run(island, hours, values={"storage.technologies": []})["technologies"]
    return {name: both["closed_form"][key] for name, both in found.items() if name != "lithium-ion"}


def test_batteries_peak_while_pumped_hydro_and_fuel_cells_keep_rising():
    gains = [papers("ikaria", hours, "gain") for hours in (6, 12, 24, 48)]
    for name in gains[0]:
        steps = np.diff([found[name] for found in gains])
        assert steps[0] > 0
        assert (steps > 0).all() == (name in ("pumped-hydro", "fuel-cell"))


def test_equations_19_to_21_with_every_term():
    parts = [{"share": 0.1, "life_years": 8}]
    extras = {"backup_per_year": 5e4, "diesel_residual_value": 2e6, "short_lived_parts": parts}
    values = {"finance": {"subsidy": 0.3, "residual_value": 0.1}} | {
        f"storage.{k}": v for k, v in extras.items()
    }
    found = run("ikaria", 12, "lead-acid", values | {"storage.capacity_factor": 0.28})

    def stream(growth):
        return sum(((1 + growth) / 1.08) ** j for j in range(1, 21))

    rating = 24_119e3 * (0.45 - 0.25 + 0.55 / 0.775) / (8760 * 0.28)
    plant = 1000 * max(rating, 1.2 * 7550)
    store = 240 * 12 * 0.55 * 24_119e3 / 8760 / (0.775 * 0.65) + 170 * 7550 / 0.85
    capital, ratio = 1.3 * plant + store, 1.02 * 0.98 / 1.08
    renewed = store * (ratio**6.5 + ratio**13) + 0.1 * plant * (ratio**8 + ratio**16)  # not at 19.5
    diesel = 24_119e3 * 0.207 * stream(0.073)
    upkeep = (0.02 * plant + 0.0075 * store + 5e4) * stream(0.02)
    cost = 0.7 * capital + upkeep + renewed + 0.25 * diesel - 0.1 * capital / 1.08**20
    gain = diesel - 2e6 / 1.08**20 - cost
    assert [found["money"][key] for key in ("capital", "npc", "npv")] == pytest.approx(
        [capital, cost, gain]
    )


def test_on_a_measured_island_the_simulated_figures_lead(real_data):
    for source in ("wind", "pv"):
        project = open_project(real_data / "ouessant.toml", {"storage.source": source})
        own, best = simulate("storage", project).summary, optimize("storage", project).summary
        assert own["money"]["npv"] == own["simulated"]["gain"] != own["closed_form"]["gain"]
        assert best["money"]["npv"] >= own["money"]["npv"]
