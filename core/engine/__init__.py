"""A system and a victim in, samples out. It knows no study, verdict or file."""
