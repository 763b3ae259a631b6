"""What a reader gets of a result."""
