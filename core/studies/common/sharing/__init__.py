"""What the sharing studies of S.1560, M.1319 and SA.1626 have in common."""
