"""The placemarks of KML, whose positions are longitude first."""

import io
import re

from core.formats.common.text import decode
from core.formats.common.xml_stream import Attributes, XmlReader
from core.formats.places.features import Feature, Features
from core.formats.tables.layout.sheets import MAX_ROWS, StoredNumber

_SIGN = re.compile(r"<(\w+:)?(kml|Placemark)[\s>]")
_DECLARED = re.compile(r"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_CONTAINED = ("Document", "Folder", "Placemark")
_SHAPES = ("LineString", "LinearRing", "Polygon", "Model", "Track", "MultiTrack")


def is_kml(head: str) -> bool:
    return head.startswith("<") and bool(_SIGN.search(head))


def read_kml(data: bytes, encoding: str | None) -> Features:
    """Editors leave the declared code page stale, so it counts only for bytes that are not Unicode."""
    text, doubts = decode(data, encoding)
    if doubts and not encoding and (declared := _DECLARED.match(text)):
        text, doubts = decode(data, declared[1])
    reader = _KmlReader()
    reader.read(io.BytesIO(text.encode("utf-8-sig", "replace")))
    reader.found.warnings += doubts
    return reader.found


class _KmlReader(XmlReader):
    children = {
        "": ("kml", *_CONTAINED),
        **dict.fromkeys(("kml", "Document", "Folder"), _CONTAINED),
        "Placemark": ("name", "Point", "MultiGeometry", "ExtendedData"),
        "MultiGeometry": ("Point", "MultiGeometry"),
        "Point": ("coordinates",),
        "ExtendedData": ("Data", "SchemaData"),
        "Data": ("value",),
        "SchemaData": ("SimpleData",),
    }

    def __init__(self) -> None:
        super().__init__()
        self.found, self._property, self._points_before = Features("placemark"), "", 0

    def passes_over(self, name: str, parent: str) -> bool:
        """Styles, views and the like. Anything that could be a placemark out of place is left to be refused."""
        if name in _SHAPES and parent in ("Placemark", "MultiGeometry"):
            self.found.features[-1].shapes.append(name)
        elif name == "NetworkLink":
            self.found.warnings[:] = ["The file links to other files, whose placemarks were not read."]
        is_needed = name.lower() in ("placemark", "folder", "document", "point")
        return bool(parent) and not is_needed and name not in self.children.get(parent, ())

    def start(self, name: str, attributes: Attributes) -> None:
        features = self.found.features
        if name == "Placemark":
            if len(features) == MAX_ROWS:
                raise self.refusal(f"The file has more than {MAX_ROWS} placemarks")
            features.append(Feature(len(features) + 1))
        elif name in ("Data", "SimpleData"):
            self._property = attributes.get("name", "")
        elif name == "Point":
            self._points_before = len(features[-1].points)

    def end(self, name: str, text: str) -> None:
        if name in ("name", "value", "SimpleData"):
            self.found.features[-1].properties.setdefault("name" if name == "name" else self._property, text.strip())
        elif name == "coordinates":
            parts = text.strip().split(",")
            if not 2 <= len(parts) <= 3 or any(len(part.split()) != 1 for part in parts):
                allowed = "longitude,latitude with decimal points, and any height"
                raise self.refusal("Not one position", text.strip() or None, allowed)
            longitude = self.number(parts[0], "The longitude", -180, 360)
            latitude = self.number(parts[1], "The latitude, which comes second,", -90, 90)
            self.found.features[-1].points.append((StoredNumber(latitude), StoredNumber(longitude)))
        elif name == "Point" and len(self.found.features[-1].points) != self._points_before + 1:
            raise self.refusal("A <Point> needs one <coordinates>")
