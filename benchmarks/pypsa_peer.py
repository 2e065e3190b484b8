"""Plan's sizing as a linear programme, with foresight and no reserve or minimum load.

It runs in an environment of its own. It reads a site from a JSON file, and prints the yearly
cost and the CPU seconds that building and solving took. A site with `periods` is built in stages.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa

site = json.loads(Path(sys.argv[1]).read_text())
cost, converter = site["yearly_costs"], site["converter_efficiency"]
started = time.process_time()

periods = site.get("periods") or [{"year": 0, "added_kw": 0.0, "weight": 1.0}]
years, hours, is_staged = [own["year"] for own in periods], len(site["load_kw"]), len(periods) > 1
network = pypsa.Network()
if is_staged:
    network.set_snapshots(pd.MultiIndex.from_product([years, range(hours)]))
    network.investment_periods = years
    network.investment_period_weightings["objective"] = [own["weight"] for own in periods]
else:
    network.set_snapshots(range(hours))
load_kw = np.concatenate([np.array(site["load_kw"]) + own["added_kw"] for own in periods])
network.add("Bus", ["ac", "dc", "water"])
network.add("Load", "load", bus="ac", p_set=load_kw)
network.add("Generator", "diesel", bus="ac", p_nom=load_kw.max(), marginal_cost=cost["diesel_kwh"])


def add_stage(year: int) -> None:
    def sized(kind: str, name: str, price: float, **traits: Any) -> None:
        traits["e_nom_extendable" if kind == "Store" else "p_nom_extendable"] = True
        network.add(kind, f"{name} {year}", capital_cost=price, build_year=year, **traits)

    wind, sun = (np.tile(site[name], len(periods)) for name in ("turbine_kw", "pv_per_kw"))
    sized("Generator", "wind", cost["turbines"], bus="ac", p_max_pu=wind)
    sized("Generator", "pv", cost["pv_kw"], bus="dc", p_max_pu=sun)
    battery = site["battery"]
    sized(
        "StorageUnit",
        "battery",
        cost["battery_kwh"] / battery["kw_per_kwh"],
        bus="dc",
        max_hours=battery["usable"] / battery["kw_per_kwh"],
        efficiency_store=battery["each_way"],
        efficiency_dispatch=battery["each_way"],
        cyclic_state_of_charge=True,
        cyclic_state_of_charge_per_period=is_staged,
    )
    # A link is rated on its input, and the converter on its AC side.
    sized("Link", "inverter", 0.0, bus0="dc", bus1="ac", efficiency=converter)
    sized("Link", "rectifier", cost["converter_kw"], bus0="ac", bus1="dc", efficiency=converter)
    sized("Link", "hydro", cost["hydro_kw"], bus0="water", bus1="ac")
    for name, price in (("reversed", 0.0), ("pumps", cost["pump_kw"])):
        sized("Link", name, price, bus0="ac", bus1="water", efficiency=site["round_trip"])
    cyclic = {"e_cyclic": True, "e_cyclic_per_period": is_staged}
    sized("Store", "reservoir", cost["reservoir_kwh"], bus="water", **cyclic)


def one_machine_both_ways(network: Any, _: Any) -> None:
    def rating(name: str) -> Any:
        return network.model["Link-p_nom"].sel(name=name, drop=True)

    pairs = ("inverter", "rectifier", converter), ("reversed", "hydro", 1.0)
    for year in years:
        for name, other, factor in pairs:
            sides = factor * rating(f"{name} {year}") - rating(f"{other} {year}")
            network.model.add_constraints(sides == 0, name=f"{name} {year}")


for year in years:
    add_stage(year)
status, _ = network.optimize(
    solver_name="highs",
    multi_investment_periods=is_staged,
    extra_functionality=one_machine_both_ways,
    log_to_console=False,
)
assert status == "ok", status
print(json.dumps({"yearly_cost": network.objective, "seconds": time.process_time() - started}))
