"""A map's sites as CSV and as GeoJSON."""

from core.formats.documents.json_text import write_json
from core.reporting.csv_files import csv_file
from core.studies.common.link.outline import FIGURE_COLUMNS, figure_values
from core.types import Document

_INTERVAL = "worst_margin_interval_db"


def sites_csv(result: Document) -> bytes:
    rows = _flat_sites(result)
    return csv_file(rows[0], (row.values() for row in rows))


def _flat_sites(result: Document) -> list[Document]:
    """The ends of the interval, and a link's figures, have a column each."""
    columns = FIGURE_COLUMNS if any(site.get("link") for site in result["sites"]) else ()
    return [
        {name: value for name, value in site.items() if name not in ("link", _INTERVAL)}
        | dict(zip(("margin_low_db", "margin_high_db"), site.get(_INTERVAL, ()), strict=False))
        | dict(zip(columns, figure_values(site.get("link")), strict=False))
        for site in result["sites"]
    ]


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
