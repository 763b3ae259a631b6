"""Scenarios as JSON and YAML."""
