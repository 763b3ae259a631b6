"""Importance sampling of a system's whole life. docs/trust.md has the method."""
