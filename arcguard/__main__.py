"""`python -m arcguard` is the `arcguard` command."""

from arcguard.cli.main import main

main()
