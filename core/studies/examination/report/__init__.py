"""What a reader is shown of an examination."""
