"""A highly elliptical system into GSO networks at 4/6 GHz (ITU-R S.1560)."""
