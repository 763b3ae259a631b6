"""The scenario and its parts."""
