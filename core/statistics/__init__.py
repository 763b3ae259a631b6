"""Distributions, and intervals for them."""
