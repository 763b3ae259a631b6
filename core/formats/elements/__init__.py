"""Constellations from the mean elements of SGP4: TLEs and OMMs."""
