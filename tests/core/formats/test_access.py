"""The Access reader, against what an independent writer stored and an independent reader finds."""

import io
import random
from contextlib import suppress
from decimal import Decimal

import pyopenvba
import pytest
from access_parser import AccessParser
from hypothesis import given, settings
from hypothesis import strategies as st
from pyopenvba.access.database import ColumnSpec

from core.formats.filings.jet import AccessFile
from core.models.inputs.errors import InputError
from tests.core.formats.files import read, refused
from tests.core.formats.filings import database, empty, v10, v10_masks


def records(data, table, names):
    return AccessFile(io.BytesIO(data)).records(table, names)


def test_every_kind_of_value():
    made = pyopenvba.AccessDatabase(empty())
    made.execute("CREATE TABLE T (A BYTE, b SHORT, c LONG, d SINGLE, e DOUBLE, f CURRENCY, h BIT, i TEXT(20))")
    made.table("T").add_column(ColumnSpec("g", "Decimal", size=(9, 4)))
    stored = [200, -7, 127520101, 87.9, 1 / 3, Decimal("1.25"), Decimal("-0.05"), True, "Ñ 東京 a"]
    made.table("T").insert_row(dict(zip("Abcdefghi", stored, strict=True)))
    made.table("T").insert_row({"c": 1})
    full, blank = records(made.to_bytes(), "t", list("abcdefghi"))
    assert list(full.values()) == [200, -7, 127520101, 87.9, 1 / 3, 1.25, -0.05, "Y", "Ñ 東京 a"]
    assert list(blank.values()) == [None, None, 1, None, None, None, None, "N", None]


def test_a_table_that_was_edited_and_never_compacted():
    made = pyopenvba.AccessDatabase(empty())
    made.execute("CREATE TABLE t (n LONG, gone TEXT(10), kept TEXT(255))")
    for n in range(150):
        made.table("t").insert_row({"n": n, "gone": "x", "kept": f"row {n:20}"})
    for statement in (
        "ALTER TABLE t DROP COLUMN gone",
        "ALTER TABLE t ADD COLUMN added TEXT(10)",
        "DELETE FROM t WHERE n >= 100 OR n = 1",
        f"UPDATE t SET kept = '{'long' * 60}', added = 'new' WHERE n < 20",
    ):
        made.execute(statement)
    found = [tuple(row.values()) for row in records(made.to_bytes(), "t", ["n", "kept", "added"])]
    assert sorted(found) == [
        (n, *(("long" * 60, "new") if n < 20 else (f"row {n:20}", None))) for n in (0, *range(2, 100))
    ]


def test_access_parser_reads_the_same(tmp_path):
    (tmp_path / "srs.mdb").write_bytes(v10())
    theirs = AccessParser(str(tmp_path / "srs.mdb")).parse_table("orbit")
    ours = records(v10(), "orbit", list(theirs))
    assert {name: [row[name] for row in ours] for name in theirs} == theirs


def test_long_values_of_every_size():
    blobs = [random.Random(size).randbytes(size) for size in (5, 64, 65, 3000, 4076, 4077, 50_000)]
    found = records(database(t=[{"blob": blob} for blob in blobs]), "t", ["blob"])
    assert [row["blob"].read() for row in found] == blobs


def test_files_that_cannot_be_read_say_why():
    assert "cut short" in refused(v10_masks()[:-8192], "operating_parameters")
    assert "Access 97" in refused(v10()[:20] + b"\0" + v10()[21:], "notices")
    assert "no SRS filing" in refused(empty(), "notices")
    assert "no Access file" in refused("Lat,Lon", "notices")


@settings(max_examples=150)
@given(st.randoms(use_true_random=True), st.sampled_from(["notices", "constellation", "mask", "operating_parameters"]))
def test_no_damage_crashes_the_reader(draw, target):
    files = [bytearray(v10()), bytearray(v10_masks())]
    for data in draw.choices(files, k=12):
        page = draw.choice([page for page in range(2, len(data) // 4096) if data[4096 * page] in (1, 2)])
        data[4096 * page + draw.randrange(-200, 200) % 4096] = draw.choice([0, 1, 64, 128, 255])
    with suppress(InputError):
        assert read(bytes(files[0]), target, masks=bytes(files[1]), configuration=1, frequency_ghz=11).value


def test_a_lost_row_is_noticed():
    data = bytearray(database(t=[{"n": n} for n in range(77)]))
    page = next(at for at in range(0, len(data), 4096) if data[at] == 1 and data[at + 12] == 77)
    data[page + 12] = 76
    with pytest.raises(InputError, match="rows are missing"):
        records(bytes(data), "t", ["n"])
