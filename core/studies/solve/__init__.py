"""Kind `solve`: the value of a field at which a study begins to comply."""
