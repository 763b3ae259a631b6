"""Space research satellites into the fixed service."""
