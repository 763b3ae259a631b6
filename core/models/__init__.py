"""What users describe, and how bad input is refused."""
