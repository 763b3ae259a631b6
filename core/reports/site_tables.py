"""A map's sites as CSV and as GeoJSON."""

import csv
import io
from typing import Any

from core.formats.json_text import write_json
from core.types import Document

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def sites_csv(result: Document) -> bytes:
    """With a byte-order mark, by which spreadsheets know UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(result["sites"][0])
    writer.writerows([_cell(value) for value in site.values()] for site in result["sites"])
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a user's text as a formula."""
    value = " ".join(value) if isinstance(value, list) else value
    if isinstance(value, bool):
        return str(value).lower()
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value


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
