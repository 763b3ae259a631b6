"""Space research downlinks at 14.8-15.35 GHz (ITU-R SA.1626-1)."""
