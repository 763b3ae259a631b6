"""The fast method at work on a system's beams."""
