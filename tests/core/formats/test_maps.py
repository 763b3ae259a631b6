"""Stations and sites from GeoJSON, KML and lists in JSON."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.models.inputs.errors import InputError
from tests.core.formats.files import read, refused, said, zipped

SITES = [
    {"latitude_deg": 46.95, "longitude_deg": 7.45, "name": "S", "itu_region": 1},
    {"latitude_deg": -33.5, "longitude_deg": -70.125, "name": "Peñalolén", "itu_region": 2},
]
STATIONS = [{name: site[name] for name in ("latitude_deg", "longitude_deg")} for site in SITES]


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def point(longitude, latitude):
    return {"type": "Point", "coordinates": [longitude, latitude, 500.5]}


def geojson(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more}, ensure_ascii=False)


def kml(*placemarks):
    style = "<name>All</name><Style><IconStyle><scale>2</scale></IconStyle></Style>"
    folder = f"<Folder>\n{''.join(placemarks)}</Folder>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{style}{folder}</Document></kml>'


def placemark(coordinates, more=""):
    view = "<LookAt><longitude>1</longitude><latitude>2</latitude></LookAt><description><![CDATA[<b>]]></description>"
    return f"<Placemark>{view}{more}<Point><coordinates>\n {coordinates} </coordinates></Point></Placemark>"


FEATURES = [
    feature(point(s["longitude_deg"], s["latitude_deg"]), name=s["name"], itu_region=s["itu_region"], bands=["Ku"])
    for s in SITES
]
KML = kml(
    placemark(
        "7.45,46.95,0", '<name>S</name><ExtendedData><Data name="ITU Region"><value>1</value></Data></ExtendedData>'
    ),
    placemark(
        "-70.125, -33.5",
        "<name>Peñalolén</name><ExtendedData><SchemaData>"
        '<SimpleData name="ITU Region">2</SimpleData></SchemaData></ExtendedData>',
    ),
)
FORMS = {
    "geojson": geojson(*FEATURES),
    "geojson of 2008": geojson(
        *FEATURES, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    ),
    "geojson in utf-16": geojson(*FEATURES).encode("utf-16"),
    "kml": KML,
    "kml in its code page": f'<?xml version="1.0" encoding="macintosh"?>{KML}'.encode("mac-roman"),
    "kmz": zipped({"doc.kml": KML, "files/pin.png": b"\x89PNG"}),
    "list": json.dumps(SITES),
    "list under a name": json.dumps(
        {"gateways": [dict(zip(("Lat", "lng", "name", "ITU region"), s.values(), strict=True)) for s in SITES]}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_places(form):
    sites, stations = read(FORMS[form], "sites"), read(FORMS[form], "stations")
    assert (sites.value, stations.value) == (SITES, {"layout": "list", "stations": STATIONS})
    assert sites.warnings == stations.warnings == []


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(-180_000, 180_000), st.integers(-90_000, 90_000)), min_size=1, max_size=4))
def test_longitude_comes_first(thousandths):
    pairs = [(x / 1000, y / 1000) for x, y in thousandths]
    for text in (
        json.dumps({"type": "MultiPoint", "coordinates": pairs}),
        kml(*(placemark(f"{x},{y}") for x, y in pairs)),
    ):
        assert read(text, "stations").value["stations"] == [{"latitude_deg": y, "longitude_deg": x} for x, y in pairs]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (geojson(FEATURES[0], feature({"type": "Polygon", "coordinates": []})), "no Polygon: feature 2"),
        (kml(placemark("7.45,46.95"), "<Placemark><LineString/></Placemark>"), "no LineString: placemark 2"),
        (kml(placemark("7.45,46.95"), "<NetworkLink><Link/></NetworkLink>"), "links to other files"),
        (geojson(feature(point(7.45, 46.95), lat=7.45, lon=46.95)), "not that of the point"),
        (geojson(feature(point(7.45, 46.95), antenna_count=4)), "each place counts once"),
        (
            geojson(FEATURES[0], feature(None), feature(point(1, 2), status="closed")),
            "Left out 1 as without a position",
        ),
        ('{"stations": [{"lat": 46.95, "lon": 7.45}], "cell_radius_km": 9}', 'not "cell_radius_km"'),
    ],
    ids=lambda _: "",
)
def test_what_is_not_read_is_told(text, words):
    conversion = read(text, "stations", skip_unusable=True)
    assert conversion.value["stations"] == STATIONS[:1]
    assert words in said(conversion)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (geojson(*FEATURES, crs={"properties": {"name": "EPSG:3857"}}), "crs: The positions are not in degrees"),
        (geojson(FEATURES[0], feature(point(35.7, 139.7))), 'feature 2, "Latitude (deg)": Out of range'),
        (geojson(feature(None)), "feature 1: It has no position"),
        (geojson(feature({"type": "Polygon"})), "no points, only Polygon"),
        (geojson(feature(point(1, 2), status="decommissioned")), "gone or out of use"),
        ('{"type": "Point", "coordinates": [7,45, 46,95]}', "Not a position"),
        ("[[46.95, 7.45]]", "either angle could come first"),
        ('[{"x": 7.45, "y": 46.95}]', "No field names the latitude"),
        (kml(placemark("7,45,46,95")), "line 3: Not one position"),
        (kml(placemark("35.7,139.7")), "The latitude, which comes second, is out of range"),
        (kml("<Placemark><Point/></Placemark>"), "needs one <coordinates>"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]>' + KML, "document type"),
        (json.dumps({"type": "MultiPoint", "coordinates": [[1, 2]] * 20_001}), "too many stations"),
    ],
    ids=lambda _: "",
)
def test_an_unclear_file_is_refused(text, words):
    assert words in refused(text, "stations")


@pytest.mark.parametrize(("first", "words"), [("```geojson", "code fence"), ("// exported", "JSON has no comments")])
def test_geojson_with_a_stray_first_line_is_not_taken_for_a_table(first, words):
    assert words in refused(f"{first}\n{geojson(*FEATURES)}", "stations", name="gateways.geojson")


@settings(max_examples=100)
@given(
    st.sampled_from(["geojson", "kml", "list"]),
    st.floats(0, 1),
    st.integers(0, 12),
    st.text('09,-"[]{}<>/', max_size=2),
)
def test_no_slip_of_the_hand_crashes_a_reader(form, where, lost, slip):
    at = int(where * len(FORMS[form]))
    with suppress(InputError):
        assert read(FORMS[form][:at] + slip + FORMS[form][at + lost :], "sites").value
