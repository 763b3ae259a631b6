"""The registry, and one folder for each kind of study."""
