"""A system described by its beams (ITU-R S.1592 Annex 1), worked out for the methods."""
