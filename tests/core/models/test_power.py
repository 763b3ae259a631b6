"""Power as filings give it, against the closed form for a satellite at the zenith of the victim and of its station."""

import math

import pytest

from core.models.inputs.errors import InputError
from core.studies.common.annex1.warnings import warnings
from core.studies.registry import parse_scenario
from tests.scenarios import in_line, series, setting, small

ALTITUDE_KM = in_line()["ngso"]["constellation"]["planes"][0]["altitude_km"]
SPREADING_DB = 10 * math.log10(4 * math.pi * (1e3 * ALTITUDE_KM) ** 2)


def overhead_db(power, **changes):
    """In 40 kHz. On both axes the epfd is the pfd."""
    run = {"step_s": 1, "duration_s": 1}
    return 10 * math.log10(series(in_line({"ngso.power": power, "run": run, **changes}), "fine_step")[0][0])


@pytest.mark.parametrize("khz", [4, 40, 1000])
@pytest.mark.parametrize(
    ("power", "pfd_db"),
    [
        ({"mode": "fixed", "eirp_dbw": -13.4}, -13.4 - SPREADING_DB),
        ({"mode": "fixed", "pfd_db": -146}, -146),
        ({"mode": "fixed", "pfd_db": -146, "pfd_altitude_km": 2 * ALTITUDE_KM}, -146 + 20 * math.log10(2)),
        ({"mode": "range_control", "pfd_db": -146}, -146),
        ({"mode": "range_control", "pfd_db": -146, "max_eirp_dbw": 10}, -146),
        ({"mode": "range_control", "pfd_db": -146, "max_eirp_dbw": -30}, -30 - SPREADING_DB),
    ],
)
def test_a_filed_level_gives_its_pfd(power, pfd_db, khz):
    level_db = overhead_db(power | {"reference_bandwidth_khz": khz})
    assert level_db == pytest.approx(pfd_db + 10 * math.log10(40 / khz), abs=1e-6)


def test_an_eirp_is_at_the_peak_gain_and_a_pfd_on_the_axis():
    dipped = {"ngso.antenna": {"pattern": "table", "points": [[0, 10], [40, 16], [180, -10]]}}
    fixed = {"mode": "fixed", "reference_bandwidth_khz": 40}
    assert overhead_db(fixed | {"eirp_dbw": 0}, **dipped) == pytest.approx(-6 - SPREADING_DB, abs=1e-6)
    assert overhead_db(fixed | {"pfd_db": -140}, **dipped) == pytest.approx(-140, abs=1e-6)


@pytest.mark.parametrize(
    ("power", "words"),
    [
        ({"mode": "fixed", "eirp_dbw": 0}, "reference_bandwidth_khz: This field is required with eirp_dbw"),
        ({"mode": "range_control", "pfd_db": -140}, "reference_bandwidth_khz: This field is required with pfd_db"),
        ({"mode": "fixed", "transmit_dbw_hz": -80, "reference_bandwidth_khz": 4}, "_khz: Has no effect"),
        ({"mode": "fixed", "transmit_dbw_hz": -80, "pfd_altitude_km": 500}, "pfd_altitude_km: Has no effect"),
        ({"mode": "fixed", "transmit_dbw_hz": -80, "eirp_dbw": 0}, "eirp_dbw: Cannot be given together"),
        ({"mode": "range_control", "pfd_db": -140, "max_eirp_dbw": 0, "max_transmit_dbw_hz": -80}, "Cannot be given"),
        ({"mode": "fixed", "pfd_db": -140, "reference_bandwidth_khz": 4}, "pfd_altitude_km: This field is required"),
    ],
)
def test_an_unclear_power_is_refused(power, words):
    plane = {"altitude_km": 600, "inclination_deg": 0, "node_longitude_deg": 0, "arguments_of_latitude_deg": [0]}
    with pytest.raises(InputError, match=words):
        parse_scenario(small({"ngso.power": power, "ngso.constellation.planes": [plane]}))


def test_a_bandwidth_that_no_filing_uses_draws_a_warning():
    power = {"mode": "range_control", "pfd_db": -140, "reference_bandwidth_khz": 4000}
    assert "4000 kHz is unusual; filings use" in " ".join(warnings(setting(small({"ngso.power": power}))))
