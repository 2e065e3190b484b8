"""The sections of the island page."""
