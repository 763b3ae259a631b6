"""Runs the whole service, with its own PostgreSQL and Valkey, under one supervisor."""
