"""The science: no web, queue or database."""
