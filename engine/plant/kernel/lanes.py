"""Where the hourly loop keeps each row of 64 designs, and the columns of the tables that it reads.

All lanes live in one flat array at fixed offsets, which proves to the compiler that no two rows
overlap. `engine.support.compiled` counts this file among the kernels' sources.
"""

from itertools import count, islice

from engine.plant.kernel.step import Flows

LANES = 64

# Columns of the weather table. Each source has two: one unit's output on the AC and the DC bus.
LOAD, SUN, OUTPUTS = 0, 1, 2
# Columns of the schedule. Fresh water counts as the electricity that makes it.
SCHEDULE_COLUMNS = 3
DRAW, LEAST_IN_TANK, CABLE_WORKS = range(SCHEDULE_COLUMNS)

_offsets = count(0, LANES)


def _rows(number: int) -> list[int]:
    return list(islice(_offsets, number))


# First the design, which begins with the units of each source, such as a kind of turbine.
MOST_SOURCES = 8
SOURCES = _rows(MOST_SOURCES)[0]
MOST_ADDED_LOADS = 12
HAS_LOAD = _rows(MOST_ADDED_LOADS)[0]  # one for each added load that the lane's year has
DEMAND, PV, PV_ON_AC, CONVERTER, CYCLES, USABLE, SET_POINT, MOST_IN, MOST_OUT = _rows(9)
BACKING = next(_offsets)  # what stores and cable can take over from the wind at once
ETA_IN, PER_ETA_IN, ETA_OUT, PER_ETA_OUT, KEPT = _rows(5)
# Pumped water counts as the electricity that it will give, so the whole loss falls on pumping.
HYDRO, PUMPS, RESERVOIR, ROUND_TRIP, PER_ROUND_TRIP = _rows(5)
# Then the state, and the year's totals.
STORED, PUMPED, CHARGING, START, START_PUMPED = _rows(5)
DIESEL, DIESEL_SPILLED, FUEL, BOILER, DISCHARGE, UNMET, SHORTAGE = _rows(7)
IMPORTED, EXPORTED, SURPLUS_DESALINATED, SURPLUS_SERVED, BOILER_HEAT = _rows(5)
AFTER_TOTALS = BOILER_HEAT + LANES
# Then what one pass hands to the next within an hour.
MORE_AC, MORE_DC, NET, SPARE, DC, GREEN, AT_RISK, INVERTIBLE, ROOM = _rows(9)
LACKING, NEED, OUTPUT, MOST, LEAST, IDLE_L, L_PER_KWH, DC_DIESEL = _rows(8)
AC_DIESEL, FROM_HYDRO, PUMPING = _rows(3)
DESALINATING, FLOOR, FIRST_IMPORTS, SPILLED, CONVERTED = _rows(5)
MORE_LOAD = next(_offsets)  # besides the island's own: added loads, and water that cannot wait
UNFORMED = next(_offsets)  # the load that the stores could not carry alone
OTHER = next(_offsets)  # the other sources' output, which has come off that load
BURNING, GENERATING, BOILING = _rows(3)
# Last, what only further passes use.
CABLE, RATED_HYDRO, RUN_HOURS, TANK, TO_MAKE = _rows(5)
IMPORTING, EXPORTING, FROM_SURPLUS = _rows(3)
KEPT_BACK = next(_offsets)  # the share of each store that imports keep filled
# The year's prices, all zero where imports simply go first. A kWh's is net of the gensets' upkeep.
IMPORT_PRICE, LITRE_PRICE, RUNNING_PRICE = _rows(3)
DEFICIT, LEAST_COST, CHOSEN_KW, CHOSEN_OUTPUT = _rows(4)
MORE_DEMAND = next(_offsets)  # the share by which a risk run's load is above the site's
# For a stop in fuel deliveries: its step, the share of the load that is then served, and its state.
STOPS_AT, CRITICAL, FUEL_LEFT, IS_LASTING, LASTED, UNMET_BEFORE = _rows(6)
# For each other source: a factor on its profile, what it must leave, its least output and its most.
MOST_OTHERS = 4
OTHER_SCALE, OTHER_UNUSED, OTHER_LEAST, OTHER_RATING = _rows(4 * MOST_OTHERS)[::MOST_OTHERS]
HEATER, HEAT_STORE, HEAT_KEPT, RECOVERY, HEAT_STORED, RECOVERING, HEATING = _rows(7)
# For each added load that can wait: the energy that does, and what could not in this hour.
BACKLOG, DUE = _rows(2 * MOST_ADDED_LOADS)[::MOST_ADDED_LOADS]
SERVING, WANTED = _rows(2)
SIZE = next(_offsets)

# Rows of the first lane's hourly record, after those of `Flows`.
_recorded = count(len(Flows._fields))
DC_DIESEL_KW, STORED_KWH, SHORTAGE_KW, BOILER_KW, COMBINATION = islice(_recorded, 5)
HYDRO_KW, PUMP_KW, RESERVOIR_KWH = islice(_recorded, 3)
IMPORT_KW, EXPORT_KW, DESALINATION_KW, TANK_KWH = islice(_recorded, 4)
OTHER_KW, WAITED_KW, HEATER_KW, RECOVERED_KW, HEAT_STORED_KWH = islice(_recorded, 5)
RECORD_ROWS = next(_recorded)
