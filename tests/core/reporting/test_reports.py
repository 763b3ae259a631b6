import csv
import io
from xml.etree import ElementTree

import pytest

import arcguard
from core.studies.epfd.study import EPFD
from tests.scenarios import small

NAME = '<script>alert("x")</script> $\\frac{$ & 東京'


def svg_text(result):
    root = ElementTree.fromstring(EPFD.files["cdf.svg"](result))
    assert not [element for element in root.iter() if element.tag.endswith("script")]
    return " ".join(root.itertext())


def test_the_csv_is_the_cdf_with_the_noise_rise():
    result = arcguard.run(small({"gso.earth_station.noise_temperature_k": 150}))
    rows = list(csv.DictReader(io.StringIO(EPFD.files["cdf.csv"](result).decode())))
    assert [float(row["epfd_db"]) for row in rows] == result["cdf"]["epfd_db"]
    assert [float(row["percent_exceeded"]) for row in rows] == pytest.approx(result["cdf"]["percent_exceeded"])
    assert float(rows[-1]["i0_n0_db"]) == pytest.approx(result["noise"]["max"]["i0_n0_db"], abs=0.1)


def test_the_plot_names_every_limit_and_keeps_a_users_text_as_text():
    result = arcguard.run(
        small({"name": NAME, "limits": ["22-4A1", "22-1A", {"name": "_$x$", "points": [[-150, 99]]}]})
    )
    text = svg_text(result)
    assert all(words in text for words in (NAME, "22-4A1/3m/40kHz", "22-1A/3m/40kHz", "_$x$", "this site only"))
    assert EPFD.files["cdf.png"](result).startswith(b"\x89PNG")
    assert EPFD.files["cdf.svg"](result) == EPFD.files["cdf.svg"](result)


@pytest.mark.parametrize("more", [{}, {"frequency_ghz": 15}, {"run.duration_s": 0.5}])
def test_a_run_with_no_signal_still_has_its_files(more):
    result = arcguard.run(small({"ngso.tracking.arc_avoidance.latitude_deg": 60, **more}))
    assert "No signal" in svg_text(result)
    assert EPFD.files["cdf.csv"](result) == b"epfd_db,percent_exceeded,percent_exceeded_low,percent_exceeded_high\r\n"
    assert result["max_epfd_db"] is None
