"""pfd masks and operating parameters (ITU-R S.1503 Parts B and C)."""
