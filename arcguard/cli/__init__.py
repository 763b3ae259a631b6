"""The `arcguard` command."""
