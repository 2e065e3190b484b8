"""Errors, parameter declarations, formatting, compiling and writing files."""
