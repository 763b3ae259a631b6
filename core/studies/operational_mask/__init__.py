"""Kind `operational_mask`: S.1592 Annex 2."""
