"""A table of places reads alike however it was saved, or is refused by its row."""

import datetime
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.models.inputs.errors import InputError
from tests.core.formats.files import read, refused, rezipped, said, workbook, zipped

PLACES = [(40.5, -3.75), (-33.25, 151.2)]
CLEAN = "name,latitude,longitude\nMadrid,40.5,-3.75\nSydney,-33.25,151.2\n"
ROWS = [["Name", "Lat", "Lon"], ["Madrid", 40.5, -3.75], ["Sydney", -33.25, 151.2]]


def places(data, **options):
    return [tuple(station.values()) for station in read(data, "stations", **options).value["stations"]]


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "old mac": CLEAN.replace("\n", "\r"),
    "spanish": "Estación;Latitud (°);Longitud (°)\nTorrejón;40,5;3,75 O\nSídney;–33,25;151,2 E".encode("cp1252"),
    "german": "Ort;Breite [Grad];Länge [Grad]\nA;40,5;3,75 W\nB;33,25 S;151,2 O".encode("cp1252"),
    "russian": "Город;Широта;Долгота\nМадрид;40,5;-3,75\nСидней;-33,25;151,2".encode("cp1251"),
    "chinese": "名称,纬度,经度\n马德里,40.5,-3.75\n悉尼,-33.25,151.2".encode("gbk"),
    "titles": "sep=;\nStations, by latitude, and longitude\n\nLAT;LON;\n;;\n40.5;-3.75;\n\n−33.25;151.2;\n\n",
    "quoted commas": 'Lat, Lon\n"40,5", "-3,75" \n"-33,25", "151,2"',
    "other order": "lngDeg,x,Station_Latitude_deg\n356.25,1,40.5\n151.2,2,-33.25",
    "units row": "Lat,Lon\ndeg N,deg W\n40.5,3.75\n-33.25,-151.2",
    "west negative": "Lat (N/S),Lon (W negative)\n40.5,-3.75\n-33.25,151.2",
    "east plus": 'Lat (+N),"Lon (+E, -W)"\n40.5,-3.75\n-33.25,151.2',
    "west plus": 'Lat,"Lon (+W, -E)"\n40.5,3.75\n-33.25,-151.2',
    "ranges": "Lat (-90 to +90 N),Lon (deg)-E\n40.5,-3.75\n-33.25,151.2",
    "joined words": "lat_degN,lonDegW\n40.5,3.75\n-33.25,-151.2",
    "hyphens": "Lat,Lon\n40-30-00N,003-45W\n33-15-00S,151-12E",
    "sexagesimal": "Lat,Lon\n40°30'N,3º45′00″ W\nS 33 15,151d12m00s",
    "packed": "Lat,Lon\n40N3000,003W4500\n331500S,1511200E",
    "parts": "Lat deg,Lat min,N/S,Lon deg,min,sec,E/W\n40,30,N,3,45,0,W\n33,15,S,151,12,0,E",
    "radians": "lat_rad,lon_rad\n0.7068583470577035,-0.06544984694978735\n-0.5803219762881145,2.638937829015426",
    "spaces": "# Lat (deg) Lon (deg)\n40.5 -3.75\n-33.25   151.2",
    "markdown": "| Lat | Lon |\n|---|---|\n| 40.5 | -3.75 |\n| -33.25 | 151.2 |",
    "zipped": zipped({"stations.csv": CLEAN, "__MACOSX/._stations.csv": "x"}),
    "xlsx": workbook(Notes=[["Read me"]], Sites=[["Gateways"], [], *([None, *row] for row in ROWS)]),
    "xlsx with a wrong range": rezipped(workbook(A=ROWS), lambda part: part.replace(b'"A1:C3"', b'"A1:C2"')),
    "xlsx with angles as times": workbook(
        {"A": "[h]:mm:ss"}, A=[["Lat", "Lon"], [datetime.timedelta(hours=40.5), "3.75 W"], [-33.25 / 24, 151.2]]
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_saved_form_reads_like_the_clean_one(form):
    assert places(SAVED[form]) == PLACES
    assert read(SAVED[form], "stations").warnings == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lat,Lon\n1,2\n\n95,2", 'row 4, "Lat": Out of range. Got "95". Allowed: -90 to 90 degrees'),
        ("Name,Lat,Lon\nA,1,2\nB,,", 'row 3, "Lat": The cell is empty'),
        ("Lat,Lon\n#N/A,#N/A\n1,2", 'row 2, "Lat": Not a number'),
        ("Lat,Lon\n40.4¹,2", "Not a number"),
        ("Lat,Lon\n40°75'N,2", "Not a number"),
        ("Lat,Lon\n40,3.7-", "Not a number"),
        ("Lat,Lon\n40,(3.7)", "Not a number"),
        ("Lat,Lon\n" + "1,2\n" * 20_001, "too many rows. Got 20001"),
        ("Lat,Lon\nnan,2", "Not a number"),
        ("Lat,Lon\n40,4,-3,7", "row 2: This row has 4 cells for 2 headings"),
        ("Lat,Lon,\n40,4,3", "row 2: This row has 3 cells for 2 headings"),
        ('Name,Lat,Lon\nA,1,2\n"B,3,4\nC,5,6', "row 3: A quotation mark"),
        ("Lat,Lon\n3.7 W,40 N", "A latitude cannot be W"),
        ("Lat,Lon\n40,-3.7 W", "Both a minus sign and W"),
        ("Lat,Lon\n40,3.7 O", "O is west in Spanish and French, but east in German"),
        ("Lat (gon),Lon\n40,3", "The unit of the latitude is not understood"),
        ("Lat (furlongs),Lon\n40,3", "The unit of the latitude is not understood"),
        ("Lat,Latitude,Lon\n1,2,3", "Several columns could be the latitude"),
        ("40.5,-3.75\n1,2", "No header names a column for latitude or for longitude"),
        ("Lat,Height\n1,2", "No header names a column for longitude"),
        ("Lat,Lon\n", "has a header and no rows"),
        (" \n", "The file is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Excel 97-2003"),
        (workbook(A=ROWS, B=ROWS), 'Several sheets hold such a table; name one. Allowed: "A", "B"'),
        (workbook(A=[*ROWS, [None, "=B2", "=C2"]]), 'sheet "A", row 4, "Lat": Not a number; the formula has no saved'),
        (workbook(A=[*ROWS, ["X", datetime.date(2026, 5, 4), 1]]), 'Not a number. Got "2026-05-04'),
        (workbook(A=ROWS)[:-40], "damaged"),
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "The archive holds 2 files"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_what_is_unclear_is_refused_with_its_place(text, words):
    assert words in refused(text, "stations")


def test_one_refusal_names_many_rows():
    assert len(re.findall("row", refused("Lat,Lon\n" + "91,0\n" * 500, "stations"))) == 20


def test_rows_that_are_passed_over_are_reported():
    text = CLEAN + "# to be surveyed\n" + CLEAN.split("\n")[0] + "\nTotal,7.25,147.45\n\nFrom the 2026 survey\n"
    assert places(text) == PLACES
    assert re.findall(r"as (.*): row (\d)", said(read(text, "stations"))) == [
        ("a comment", "4"),
        ("a repeat of the header", "5"),
        ("a note", "8"),
        ("a total", "6"),
    ]
    assert places(CLEAN.replace("Madrid", "#1")) == PLACES


def test_doubts_are_warnings():
    assert "Fewer cells than headings in row 2" in said(read("Name,Lat,Lon,Alt\n40,-3,20", "stations"))
    assert "radians" in said(read("lat,lon\n0.7,-0.06", "stations"))
    assert "rows 2, 3" in said(read("lat,lon\n10,200\n10,-160", "stations"))
    assert '"Beam lon" was taken as the longitude' in said(read("lat,Beam lon\n10,20", "stations"))
    assert 'Hidden sheets were not read: "B"' in said(read(workbook(A=ROWS, B=ROWS, hidden="B"), "stations"))
    assert "The option notice has no effect" in said(read(CLEAN, "stations", notice=1))


def test_options_settle_what_the_file_leaves_open():
    assert places(workbook(A=ROWS[:2], B=ROWS), sheet="b") == PLACES
    assert places("-3.75;x;40,5\n151.2;y;-33,25", columns="lon,,lat") == PLACES
    assert places("Y,X\n40.5,-3.75\n-33.25,151.2", columns="lat,lon") == PLACES
    assert "Unknown code page" in refused(CLEAN, "stations", encoding="punycode")


def test_sites_keep_their_names_and_regions():
    data = "Site;Lat;Lon;ITU Region;Satellite longitude\nŁódź;51,8;19,5;1;30 W\n=1+1;0;200;;".encode("cp1250")
    assert read(data, "sites", encoding="cp1250").value == [
        {"latitude_deg": 51.8, "longitude_deg": 19.5, "name": "Łódź", "itu_region": 1, "satellite_longitude_deg": -30},
        {"latitude_deg": 0, "longitude_deg": -160, "name": "=1+1"},
    ]
    assert "Line 2 is not UTF-8" in said(read(data, "sites"))


def test_files_past_the_limits_are_refused():
    spaces = b" " * (32 * 2**20 + 1)
    assert "limit of 32 MiB" in refused(spaces, "stations")
    bomb = zipped({"[Content_Types].xml": spaces})
    assert "Unpacked, the file is larger" in refused(bomb, "stations")
    understated = bomb.replace(len(spaces).to_bytes(4, "little"), (100).to_bytes(4, "little"))
    assert "damaged" in refused(understated, "stations")
    far = rezipped(workbook(A=ROWS), lambda part: part.replace(b'<row r="3"', b'<row r="999999999"'))
    assert "more than 200000 rows" in refused(far, "stations")


def typed(seconds, sides, style, mark):
    side, (degrees, rest) = sides[seconds < 0], divmod(abs(seconds), 3600)
    return [
        f"{seconds / 3600:.10f}".replace(".", mark),
        f"{seconds / 3600:.10f}".replace(".", mark).replace("-", "−"),
        f"{abs(seconds) / 3600:.10f} {side}".replace(".", mark),
        f"{degrees}°{rest // 60}'{rest % 60}\"{side}",
        f"{side}{degrees} {rest // 60:02} {rest % 60:02}",
        f"{'-' * (seconds < 0)}{degrees}:{rest // 60:02}:{rest % 60:02}",
    ][style]


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.integers(-324_000, 324_000), st.integers(-648_000, 648_000)), min_size=1, max_size=5),
    st.integers(0, 5),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t."]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
)
def test_any_place_survives_any_style(seconds, style, marks, encoding, end):
    rows = [(typed(lat, "NS", style, marks[1]), typed(lon, "EW", style, marks[1])) for lat, lon in seconds]
    text = end.join(map(marks[0].join, [("Latitude (deg)", "LON"), *rows]))
    assert places(text.encode(encoding)) == [pytest.approx((lat / 3600, lon / 3600), abs=2e-9) for lat, lon in seconds]


@settings(max_examples=100)
@given(
    st.sampled_from(["stations", "sites", "antenna", "traffic", "constellation"]),
    st.sampled_from([",", ";", " "]),
    st.lists(st.lists(st.text("0123456789.,-°'\" NWe:%#\0", max_size=4), max_size=9), max_size=4),
)
def test_no_text_crashes_a_table_reader(target, delimiter, rows):
    header = ["lat", "lon", "angle", "gain", "hour", "load", "alt", "inc", "node", "phase"]
    with suppress(InputError):
        assert read("\n".join(map(delimiter.join, [header, *rows])), target).value
