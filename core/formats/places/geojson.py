"""GeoJSON (RFC 7946), whose positions are longitude first."""

import re
from typing import Any

from core.formats.common.conversion import read_each
from core.formats.places.features import Feature, Features, cell
from core.models.inputs.errors import one_of, refusal
from core.types import Document

_SHAPES = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
_GEOMETRIES = ("Point", "MultiPoint", "GeometryCollection", *_SHAPES)
_IN_DEGREES = re.compile(r".*(CRS:?84h?|\D(4326|4979|4258|4269|4283|7844))", re.IGNORECASE)
"""WGS 84, and the datums of Europe, North America and Australia, which are within metres of it."""


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and ("type" in document or "features" in document) and "layout" not in document


def read_geojson(document: Document) -> Features:
    _require_degrees(document, "crs")
    if "features" in document or document["type"] == "FeatureCollection":
        if not isinstance(entries := document.get("features"), list):
            raise refusal("features", "Not a list of GeoJSON features", entries)
    else:
        entries = [document if document["type"] == "Feature" else {"geometry": document}]
    return Features("feature", read_each(enumerate(entries, start=1), lambda pair: _feature(*pair)))


def _feature(number: int, entry: Any) -> Feature:
    if not isinstance(entry, dict) or not isinstance(properties := entry.get("properties") or {}, dict):
        raise refusal(f"feature {number}", "Not a GeoJSON feature", entry)
    _require_degrees(entry, f"feature {number}, crs")
    feature = Feature(number, properties={name: cell(value) for name, value in properties.items()})
    if entry.get("geometry") is not None:
        _add(feature, entry["geometry"])
    return feature


def _add(feature: Feature, geometry: Any) -> None:
    place, kind = f"feature {feature.number}", geometry.get("type") if isinstance(geometry, dict) else None
    if kind not in _GEOMETRIES:
        raise refusal(place, "Not a GeoJSON geometry", kind, one_of(_GEOMETRIES))
    _require_degrees(geometry, f"{place}, crs")
    if kind in _SHAPES:
        feature.shapes.append(kind)
        return
    name = "geometries" if kind == "GeometryCollection" else "coordinates"
    if not isinstance(inside := geometry.get(name), list):
        raise refusal(f"{place}, {name}", "Not a list", inside)
    for each in [inside] if kind == "Point" and inside else inside:
        if kind == "GeometryCollection":
            _add(feature, each)
        elif isinstance(each, list) and 2 <= len(each) <= 4 and not _is_split_at_commas(each):
            feature.points.append((cell(each[1]), cell(each[0])))
        else:
            raise refusal(place, "Not a position", each, "[longitude, latitude] with decimal points, and any height")


def _is_split_at_commas(position: list[Any]) -> bool:
    """[7,45, 46,95]."""
    return len(position) == 4 and all(isinstance(each, int) for each in position)


def _require_degrees(holder: Document, place: str) -> None:
    """GeoJSON before RFC 7946 could name another system of coordinates."""
    if (crs := holder.get("crs")) is None:
        return
    given = crs.get("properties") if isinstance(crs, dict) else crs
    name = str(given.get("name") or f"EPSG:{given.get('code')}" if isinstance(given, dict) else given)[:200]
    if not _IN_DEGREES.fullmatch(name.strip()):
        raise refusal(place, "The positions are not in degrees of WGS 84", name, "a file exported in EPSG:4326")
