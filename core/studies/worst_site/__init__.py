"""Kind `worst_site`: a search for the place, the GSO satellite and the dish with the least margin."""
