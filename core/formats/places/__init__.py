"""Earth stations and sites: a table, GeoJSON, KML or a list in JSON."""
