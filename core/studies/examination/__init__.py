"""Kind `examination`: every run that S.1503 makes of a filing, each at its worst-case geometry."""
