"""Plan's sizing as a linear programme, with foresight and no reserve or minimum load.

It runs in an environment of its own. It reads a site from a JSON file, and prints the yearly
cost and the CPU seconds that building and solving took.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pypsa

site = json.loads(Path(sys.argv[1]).read_text())
cost, converter = site["yearly_costs"], site["converter_efficiency"]
started = time.process_time()

network = pypsa.Network()
network.set_snapshots(range(len(site["load_kw"])))
network.add("Bus", ["ac", "dc", "water"])
network.add("Load", "load", bus="ac", p_set=np.array(site["load_kw"]))
network.add(
    "Generator", "diesel", bus="ac", p_nom=max(site["load_kw"]), marginal_cost=cost["diesel_kwh"]
)


def sized(kind: str, name: str, price: float, **traits: Any) -> None:
    network.add(kind, name, p_nom_extendable=True, capital_cost=price, **traits)


sized("Generator", "wind", cost["turbines"], bus="ac", p_max_pu=np.array(site["turbine_kw"]))
sized("Generator", "pv", cost["pv_kw"], bus="dc", p_max_pu=np.array(site["pv_per_kw"]))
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
)
# A link is rated on its input, and the converter on its AC side.
sized("Link", "inverter", 0.0, bus0="dc", bus1="ac", efficiency=converter)
sized("Link", "rectifier", cost["converter_kw"], bus0="ac", bus1="dc", efficiency=converter)
sized("Link", "hydro", cost["hydro_kw"], bus0="water", bus1="ac")
for name, price in (("reversed", 0.0), ("pumps", cost["pump_kw"])):
    sized("Link", name, price, bus0="ac", bus1="water", efficiency=site["round_trip"])
network.add(
    "Store",
    "reservoir",
    bus="water",
    e_nom_extendable=True,
    e_cyclic=True,
    capital_cost=cost["reservoir_kwh"],
)


def one_machine_both_ways(network: Any, _: Any) -> None:
    rating = network.model["Link-p_nom"]
    for name, other, factor in (("inverter", "rectifier", converter), ("reversed", "hydro", 1.0)):
        sides = factor * rating.sel(name=name, drop=True) - rating.sel(name=other, drop=True)
        network.model.add_constraints(sides == 0, name=name)


status, _ = network.optimize(
    solver_name="highs", extra_functionality=one_machine_both_ways, log_to_console=False
)
assert status == "ok", status
print(json.dumps({"yearly_cost": network.objective, "seconds": time.process_time() - started}))
