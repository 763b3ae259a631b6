"""Antenna patterns: a plain table, and the cuts that HFSS, CST, GRASP and Planet write."""
