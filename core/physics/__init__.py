"""Constants, geometry, orbits, the arc, antenna formulas and propagation."""
