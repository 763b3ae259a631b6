"""What every method takes for a tie, an edge and a free link, so that they all choose alike."""

TIE = 1e-9
"""Merits this close are a tie, so that a symmetric geometry is decided by number and not by rounding."""
EDGE = 1e-10
"""A satellite this close to a threshold (in sines or radians) meets it, for the same reason."""
NO_SATELLITE = -1
