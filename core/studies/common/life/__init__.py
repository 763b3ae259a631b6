"""Sampling the life as the rounds of a job, and as the check of another method's pass."""
