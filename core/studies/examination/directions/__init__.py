"""For each direction: where its victim is put, how it is run there, and what that costs."""
