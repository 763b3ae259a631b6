"""Refusals name the field and the range; doubtful values get a warning."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcguard.local import LocalJob
from core.formats.documents.json_text import read_json
from core.models.inputs.errors import InputError
from core.studies import examples
from tests.scenarios import REMOVE, changed, small

SHELL, DISH, TRACKING = "ngso.constellation.shells.0", "gso.earth_station.antenna", "ngso.tracking"
CELLS = {"layout": "hexagonal", "cell_radius_km": 50, "rings": 2}
BEAM = {"pattern": "S.672", "peak_gain_dbi": 30, "beamwidth_deg": 5}

REFUSALS = [
    ({"frequency_ghz": math.nan}, "frequency_ghz", "Not a finite number", "from 0.1 to 100000"),
    ({"frequency_ghz": "11.7"}, "frequency_ghz", "Wrong type", "a number"),
    ({"frequency_ghz": True}, "frequency_ghz", "Wrong type", "a number"),
    ({"frequency_ghz": REMOVE}, "frequency_ghz", "required", "a number from"),
    ({"kind": "epdf"}, "kind", 'did you mean "epfd"', '"epfd"'),
    ({"name": "a\x00b"}, "name", "control character", "one line"),
    ({"name": "a\ud800"}, "name", "Unicode", "text"),
    ({"run.duration": 5}, "run.duration", 'did you mean "duration_s"', "step_s, duration_s"),
    ({"run.step_s": -1}, "run.step_s", "Out of range", 'from 0.0001 to 3600, or "auto"'),
    ({"run.step_s": math.inf}, "run.step_s", "Not a finite number", '"auto"'),
    ({"run.duration_s": 0.1}, "run.duration_s", "single sample", "at least one step"),
    ({"run.duration_s": 1e9, "run.step_s": 0.01}, "run.duration_s", "too large", "up to 9.9e+07"),
    (
        {"run.duration_s": 1e9, "run.method": "fine_step", "ngso.earth_stations": CELLS | {"rings": 20}},
        "run.duration_s",
        "CPU hours",
        "up to",
    ),
    ({"ngso.constellation": {}}, "ngso.constellation", "empty", "1 to 100000"),
    ({f"{SHELL}.planes": 0}, "ngso.constellation.shells[0].planes", "Out of range", "whole number from 1"),
    ({f"{SHELL}.planes": 2.5}, "ngso.constellation.shells[0].planes", "Wrong type", "whole number"),
    ({f"{SHELL}.planes": 90_000}, "ngso.constellation", "Too many", "1 to 100000"),
    ({f"{SHELL}.altitude_km": 550_000}, "ngso.constellation.shells[0].altitude_km", "Out of range", "100 to 30000"),
    ({f"{SHELL}.eccentricity": 0.66}, "ngso.constellation.shells[0].eccentricity", "circular orbits only", "0"),
    ({f"{SHELL}.apogee_km": 27_000}, "ngso.constellation.shells[0].apogee_km", "circular orbits only", "altitude_km"),
    ({f"{SHELL}.phase_step_deg": 3}, "ngso.constellation.shells[0].phase_step_deg", "together with phasing", "phasing"),
    (
        {"ngso.constellation.precession": {"deg_per_day": 999}},
        "ngso.constellation.precession.deg_per_day",
        "Out of",
        "360",
    ),
    ({"ngso.antenna.points.2": [3.5, 0]}, "ngso.antenna.points[2][0]", "must rise", "above 3.5"),
    ({"ngso.antenna.points.1": [1, math.nan]}, "ngso.antenna.points[1][1]", "finite", "-100 to 100"),
    ({"ngso.antenna": BEAM | {"pattern": "S.1528"}}, "ngso.antenna.pattern", "Not an allowed value", '"S.1528-1.4"'),
    (
        {"ngso.antenna": BEAM | {"near_sidelobe_db": -22}},
        "ngso.antenna.near_sidelobe_db",
        "Not an",
        "-20 or -25 or -30",
    ),
    ({"ngso.power": {"mode": "fixed", "transmit_w": 5}}, "ngso.power.bandwidth_mhz", "required", "transmit_w with"),
    ({"ngso.power": {"transmit_dbw_hz": -80}}, "ngso.power.mode", "required", '"fixed" or "range_control"'),
    ({"ngso.power.received_dbw_hz": -230}, "ngso.power.received_dbw_hz", "Unknown field", "transmit_dbw_hz"),
    ({"ngso.earth_stations.stations": []}, "ngso.earth_stations.stations", "Too few", "1 to 20000"),
    (
        {"ngso.earth_stations.stations.3.latitude_deg": 91},
        "ngso.earth_stations.stations[3].latitude_deg",
        "Out",
        "-90 to 90",
    ),
    ({"ngso.earth_stations": CELLS | {"reuse": 5}}, "ngso.earth_stations.reuse", "Not an allowed", "1 or 3 or 4 or 7"),
    (
        {"ngso.earth_stations": CELLS | {"rings": 100}},
        "ngso.earth_stations.rings",
        "30301 co-frequency",
        "at most 20000",
    ),
    ({"ngso.earth_stations": CELLS | {"polarizations": 2}}, "ngso.earth_stations.polarizations", "split", "reuse of 4"),
    (
        {f"{TRACKING}.arc_avoidance.measured_at": "cell_edge"},
        "ngso.earth_stations.cell_radius_km",
        "required",
        "0 to 2000",
    ),
    ({f"{TRACKING}.hold_s": 5}, "ngso.tracking.hold_s", "no effect", '"random"'),
    ({"ngso.traffic.hourly": [1] * 23}, "ngso.traffic.hourly", "Too few", "a list of 24"),
    ({"ngso.traffic.hourly": [1] * 23 + [80]}, "ngso.traffic.hourly[23]", "Out of range", "0 to 1"),
    ({"ngso": {"id": "x"}}, "ngso.id", "only through the service", "object itself"),
    ({"gso.satellite_longitude_deg": 110}, "gso.satellite_longitude_deg", "below the victim's horizon", "within 78.6°"),
    ({"gso.earth_station.latitude_deg": 85}, "gso.earth_station.latitude_deg", "below the victim's horizon", "81.29"),
    (
        {"gso.earth_station.latitude_deg": 78, "gso.satellite_inclination_deg": 5},
        "gso.satellite_inclination_deg",
        "each day",
        "all day",
    ),
    ({f"{DISH}.diameter_m": 0.45}, "gso.earth_station.antenna.diameter_m", "20 wavelengths", "0.536 to 500"),
    (
        {DISH: {"pattern": "measured", "diameter_m": 3, "points": [[0, 49], [0.5, 40]]}},
        "gso.earth_station.antenna.points",
        "only to 9.00 dB",
        "-20.75",
    ),
    (
        {DISH: {"pattern": "table", "diameter_m": 3, "points": [[0, 0], [9, -40]]}},
        "gso.earth_station.antenna.points[0][1]",
        "in dBi",
        "above 0",
    ),
    ({"limits": ["22-9"]}, "limits[0]", "Not an allowed value", '"22-4A1"'),
    (
        {"limits": [{"points": [[-170, 99], [-160, 1]]}]},
        "limits[0].points[1].percent_not_exceeded",
        "may fall",
        "99 or more",
    ),
]


@pytest.mark.parametrize(("changes", "path", "message", "allowed"), REFUSALS, ids=[case[1] for case in REFUSALS])
def test_refusal(changes, path, message, allowed):
    with pytest.raises(InputError) as caught:
        LocalJob(small(changes))
    (problem,) = caught.value.problems
    assert problem.path == path
    assert message in problem.message
    assert allowed in problem.allowed


def test_every_bad_field_is_listed_with_its_value():
    with pytest.raises(InputError) as caught:
        LocalJob(small({"frequency_ghz": math.nan, f"{SHELL}.inclination_deg": 200, "run.method": "quick"}))
    assert [problem.value for problem in caught.value.problems] == ["NaN", 200, "quick"]


WARNINGS = [
    ({"frequency_ghz": 11_700}, "frequency_ghz", "in MHz"),
    ({"reference_bandwidth_khz": 40_000}, "reference_bandwidth_khz", "in Hz"),
    ({"ngso.power.transmit_dbw_hz": -33}, "ngso.power", "far above"),
    ({"ngso.power.transmit_dbw_hz": -237}, "ngso.power", "far below"),
    ({f"{DISH}.diameter_m": 60}, "gso.earth_station.antenna.diameter_m", "in cm"),
    ({f"{SHELL}.altitude_km": 6928}, "ngso.constellation", "550 km up"),
    ({f"{SHELL}.inclination_deg": 0.925}, "ngso.constellation", "radians (53.0°)"),
    ({"gso.earth_station.noise_temperature_k": 21.8}, "gso.earth_station.noise_temperature_k", "dBK"),
    ({"ngso.antenna.points": [[0, 30], [60, 0]]}, "ngso.antenna.points", "held to 180°"),
    ({"ngso.antenna": BEAM | {"beamwidth_deg": 0.087}}, "ngso.antenna", "in degrees"),
    ({"ngso.earth_stations": CELLS}, "ngso.earth_stations.centre", "best protected"),
    ({"gso.earth_station.latitude_deg": -40}, "ngso.earth_stations", "from the victim"),
    ({"gso.earth_station.itu_region": REMOVE, "frequency_ghz": 12}, "gso.earth_station.itu_region", "only in Region 2"),
    ({f"{DISH}.pattern": "BO.1443"}, "gso.earth_station.antenna.pattern", "defined for the S.1428 pattern"),
    ({"ngso.traffic": {"hourly": [0.5] * 24, "access": "fdma"}}, "ngso.traffic.hourly", "no effect"),
    (
        {"ngso.earth_stations.cell_radius_km": 350, f"{TRACKING}.arc_avoidance.measured_at": "cell_edge"},
        "ngso.tracking.arc_avoidance.measured_at",
        "meridian",
    ),
    ({"run.step_s": 1}, "run.step_s", "eq. (34)"),
    ({"run.duration_s": 600}, "run.duration_s", "shorter than one orbit"),
    ({"limits": ["22-1C"]}, "limits", "not applied"),
]


@pytest.mark.parametrize(("changes", "path", "message"), WARNINGS, ids=[case[1] for case in WARNINGS])
def test_warning(changes, path, message):
    assert any(warning.startswith(f"{path}: ") and message in warning for warning in LocalJob(small(changes)).warnings)


def test_a_sound_scenario_has_no_warning_and_may_state_a_zero_eccentricity():
    assert LocalJob(small({f"{SHELL}.eccentricity": 0.0, f"{SHELL}.planes": 20.0})).warnings == []


def paths(value, prefix=""):
    for key, item in (
        value.items() if isinstance(value, dict) else enumerate(value[:2]) if isinstance(value, list) else ()
    ):
        yield f"{prefix}{key}"
        yield from paths(item, f"{prefix}{key}.")


ODD_VALUES = [
    None,
    True,
    "",
    "auto",
    "\ud800",
    [],
    [[]],
    {},
    {"id": 1},
    0,
    -1,
    1e-300,
    5e-324,
    1e300,
    10**40,
    math.nan,
    90,
    180,
]


@settings(max_examples=150)
@given(st.sampled_from(examples.names()), st.data())
def test_any_value_anywhere_is_accepted_or_refused_cleanly(name, data):
    scenario = LocalJob(examples.scenario(name)).scenario.document()
    path = data.draw(st.sampled_from(list(paths(scenario))))
    try:
        job = LocalJob(changed(scenario, {path: data.draw(st.sampled_from([*ODD_VALUES, REMOVE]))}))
    except InputError as error:
        assert error.problems
        assert all(problem.path and problem.allowed for problem in error.problems), error
        json.dumps([vars(problem) for problem in error.problems], allow_nan=False, ensure_ascii=False).encode()
    else:
        assert job.study.plan(job.scenario)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_in_any_unicode_encoding(encoding):
    assert read_json('{\r\n "name": "Torrejón 東京"\r\n}\r\n'.encode(encoding)) == {"name": "Torrejón 東京"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"[1]", "not a JSON object"),
        (b'{\n"a": 1,\n}', "line 3, column 1.*remove the comma"),
        ('{\n"a": −1}'.encode(), "line 2.*plain minus"),
        ('{\n"a": "Torrejón"}'.encode("cp1252"), "Line 2 is not UTF-8"),
        (b'{"a": 1, "a": 2}', "a: This field is given twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b" " * (2**24 + 1), "16 MiB"),
    ],
    ids=range(8),
)
def test_unreadable_json(data, message):
    with pytest.raises(InputError, match=message):
        read_json(data)
