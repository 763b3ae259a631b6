"""Filings in the ITU's SRS databases (S.1503, Attachment to Part B)."""
