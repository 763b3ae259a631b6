"""Antennas as a scenario gives them."""
