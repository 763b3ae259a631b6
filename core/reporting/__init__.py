"""What all reports share: the page, tables, the CDF plot and the bundle."""
