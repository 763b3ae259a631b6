"""The parts of SA.1626 that do not simulate the fixed service."""
