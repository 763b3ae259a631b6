"""A system described by its pfd mask (ITU-R S.1503 D5.1), worked out for the methods."""
