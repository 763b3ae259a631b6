"""Satellites over terrestrial and space research receivers."""
