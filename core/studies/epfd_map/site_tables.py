"""A map's sites as CSV and as GeoJSON."""

from core.formats.documents.json_text import write_json
from core.reporting.csv_files import csv_file
from core.types import Document


def sites_csv(result: Document) -> bytes:
    return csv_file(result["sites"][0], (site.values() for site in result["sites"]))


def sites_geojson(result: Document) -> bytes:
    """RFC 7946, which wants longitudes from -180 to 180."""
    features = []
    for site in result["sites"]:
        longitude_deg = round(site["longitude_deg"] - 360 * (site["longitude_deg"] > 180), 8)
        point = {"type": "Point", "coordinates": [longitude_deg, site["latitude_deg"]]}
        features.append(
            {"type": "Feature", "geometry": point, "properties": {**site, "worst": site == result["worst_site"]}}
        )
    return write_json({"type": "FeatureCollection", "features": features}).encode()
