"""A 2 GHz mobile-satellite system into line-of-sight radio relays (ITU-R M.1319-2)."""
