"""The simulation of S.1592 Annex 1 as the rounds of a job."""
