"""The whole parameter set: presets, project files, links and overrides."""
