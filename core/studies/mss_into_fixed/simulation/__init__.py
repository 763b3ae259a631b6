"""Carriers and interference on each route, step by step."""
