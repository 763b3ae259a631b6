"""The study interface, and what several kinds share."""
