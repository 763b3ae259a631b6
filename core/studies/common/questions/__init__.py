"""What the studies share that put a question to another: its base."""
