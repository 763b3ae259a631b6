"""The formulas of antenna patterns."""
