"""Multipath fading on a hop."""
