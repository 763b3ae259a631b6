"""epfd at a GSO satellite, from earth stations and from other satellites (S.1503 D3.2, D3.3, D5.2 and D5.3)."""
