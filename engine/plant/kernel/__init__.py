"""The hourly loop, which runs 64 designs side by side."""
