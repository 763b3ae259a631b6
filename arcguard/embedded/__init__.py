"""Runs the whole service, with its own PostgreSQL and Valkey, under one supervisor."""

import os

if os.name != "posix":
    raise RuntimeError("Workers and the embedded servers need a POSIX system, such as WSL. `arcguard run` does not.")
