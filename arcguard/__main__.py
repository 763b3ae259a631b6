"""`python -m arcguard` is the `arcguard` command."""

from arcguard.cli import main

main()
