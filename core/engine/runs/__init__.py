"""Runs a method over stretches of time or through built passes, and prices that."""
