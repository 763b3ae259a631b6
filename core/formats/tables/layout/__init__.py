"""Finds a table, its headings and its numbers in a file as people save it."""
