"""The Numba method. docs/performance.md explains how it skips work without changing the answer."""
