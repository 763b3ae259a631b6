"""Masks and operating parameters, as people save them."""

import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from core.formats.masks.inline import ParametersOrXml
from core.formats.masks.mask_xml import read_mask, write_mask
from core.formats.masks.parameters_xml import read_parameters
from core.models.inputs.errors import InputError
from core.models.masks.grid import Grid
from core.models.masks.parameters import OperatingParameters
from tests import mask_reference as reference
from tests.mask_scenarios import SMALL, mask_xml, random_tables

CLEAN = mask_xml(SMALL)
PARAMETERS = """<satellite_system ntc_id="7" sat_name="TEST">
<non_gso_operating_parameters param_id="2" low_freq_mhz="10700" high_freq_mhz="12750" es_lat_min="-65" es_lat_max="65">
<min_exclude c="0"><exclusion_zone_angle a="60">4</exclusion_zone_angle>
<exclusion_zone_angle a="0">10</exclusion_zone_angle></min_exclude>
<min_exclude c="2"><exclusion_zone_angle a="0">1.5</exclusion_zone_angle></min_exclude>
<max_co_freq a="0">2</max_co_freq><min_duration a="0">45</min_duration>
<min_elev a="0"><elev_angle b="0">25</elev_angle><elev_angle b="180">35</elev_angle></min_elev>
</non_gso_operating_parameters></satellite_system>"""


def read(data, **options):
    return read_mask(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


def zipped(**files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.xml", text)
    return data.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        "\n\n" + CLEAN + "\n\n",
        CLEAN.replace(">-", "> −").replace('"-', '"–'),
        CLEAN.replace(">-", ">–").replace("UTF-8", "windows-1252").encode("cp1252"),
        CLEAN.replace("<by_a", "<!-- a note --><by_a"),
        mask_xml({a: {b: dict(reversed(row.items())) for b, row in reversed(SMALL[a].items())} for a in (60, 0)}),
        zipped(mask=CLEAN),
        b"\x01\x02" + zipped(mask=CLEAN.encode("utf-16")),
    ],
    ids=lambda _: "",
)
def test_a_saved_form_reads_like_the_clean_one(data):
    assert read(data) == read(CLEAN)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (CLEAN.replace("\n", '\n<!DOCTYPE a [<!ENTITY e "x">]>', 1), "line 2: .*entities"),
        (CLEAN.replace("-176", "&e;"), "line 6: .*undefined entity"),
        (CLEAN.replace("alpha_delta", "X_delta"), "line 3: X-angle"),
        (CLEAN.replace("-176", "-176,5"), "line 6: .*decimal point"),
        (CLEAN.replace("-176", "176"), "line 6: .*out of range"),
        (CLEAN.replace("-176", "NaN"), "line 6: .*not a number"),
        (CLEAN.replace('b="10"', 'b="0"'), "line 7: This row is given twice"),
        (CLEAN.replace('c="30"', 'c="-30"'), "line 5: .*one c twice"),
        (CLEAN.replace('<pfd c="0">-176</pfd>', ""), "line 6: <by_b> is empty"),
        (CLEAN.replace('"60"', "“60”"), "line 9: .*straight quotes"),
        (CLEAN[:-30], "line 1[0-2]: Not well-formed"),
        (PARAMETERS, "line 8: The file has no <pfd_mask>, only <non_gso"),
        ("", "empty"),
        (zipped(one=CLEAN, two=CLEAN), "holds 2 files"),
        (zipped(mask=CLEAN)[:-30], "ZIP archive cannot be read"),
    ],
    ids=lambda _: "",
)
def test_a_bad_file_is_refused_with_the_line_and_the_reason(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize("pack", [str, lambda text: zipped(mask=text)])
def test_a_file_past_the_limit_is_refused(pack):
    with pytest.raises(InputError, match="larger than the limit of 1 MiB"):
        read(pack(CLEAN + " " * 2**20), most_bytes=2**20)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_what_is_read_is_written_whole(seed):
    xml = mask_xml(random_tables(seed))
    fields = read(xml)
    before, after = (
        {(round(a, 6), b): row.tolist() for a, rows in reference.tables_of(text).items() for b, row in rows.items()}
        for text in (xml, write_mask(fields, Grid.unpacked(fields["packed_grid"])))
    )
    assert before == after


@settings(max_examples=200)
@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_file_gives_a_whole_mask_or_a_refusal(at, lost, inserted):
    with suppress(InputError):
        grid = Grid.unpacked(read(CLEAN.encode()[:at] + inserted + CLEAN.encode()[at + lost :])["packed_grid"])
        assert 0 < len(grid.c) <= 6


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_operating_parameters(encoding):
    parameters = OperatingParameters.model_validate(read_parameters(io.BytesIO(PARAMETERS.encode(encoding))))
    assert parameters == TypeAdapter(ParametersOrXml).validate_python({"xml": PARAMETERS})
    local = parameters.at(30, 3)
    assert (local.exclusion_deg.tolist(), local.most_operating, local.min_duration_s) == ([7, 1.5, 7], 2, 45)
    assert (local.azimuths_deg.tolist(), local.min_elevations_deg.tolist()) == ([0, 180, 360], [25, 35, 25])
