"""Kind `epfd`: the full simulation of ITU-R S.1592 Annex 1."""
