"""The plain NumPy methods, written to be read beside the Recommendation."""
