"""The release number, as packaging and each result's provenance give it."""

__version__ = "0.2.0"
