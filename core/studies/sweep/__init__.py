"""Kind `sweep`: a study at every combination of some values."""
