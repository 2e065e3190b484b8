"""Any mix of wind, PV, batteries, pumped hydro and gensets: its hours and its cost."""
