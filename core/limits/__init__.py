"""epfd limits, and verdicts against them."""
