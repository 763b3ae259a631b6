"""S.1503's XML files."""
