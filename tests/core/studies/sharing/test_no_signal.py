"""No signal is a result, with every file and the report."""

import io
import json
import zipfile

import pytest

import arcguard
from arcguard.local import LocalJob
from core.studies import job_files
from core.studies.registry import STUDIES
from tests.scenarios import REMOVE, changed
from tests.sharing_scenarios import SHORT

LOW = {"shells": [{"altitude_km": 500, "inclination_deg": 0, "planes": 1, "satellites_per_plane": 1}]}
POLAR_ROUTE = {"start": {"latitude_deg": 85, "longitude_deg": 0}, "hops": [{"length_km": 20, "azimuth_deg": 90}]}
MSS = changed(
    SHORT["mss_into_fixed"],
    {
        "routes": [POLAR_ROUTE],
        "azimuth_sweep.step_deg": 90,
        "fading": {"model": "none"},
        "run.duration_s": 86_400,
        "mss.beams.count": 7,
    },
)
SILENT_MSS = {
    "never rises": {"mss.constellation": LOW},
    "a GSO satellite below the horizon": {"mss.constellation": REMOVE, "mss.gso_longitudes_deg": [180]},
    "no carrier in the band": {"radio.frequency_ghz": 2.1},
    "no traffic at any hour": {"mss.traffic": {"hourly": [0] * 24}},
    "no traffic anywhere": {"mss.traffic": {"share_elsewhere": 0}, "mss.carriers.filling": "worst_case"},
    "an automatic run": {"mss.constellation": LOW, "run": {"life_s": 1e6}},
    "with fades": {
        "radio.frequency_ghz": 2.1,
        "fading": {"model": "P.530-17", "occurrence_percent": 1},
        "performance.objectives": [{"c_ni_db": 20, "percent_of_time": 1}],
    },
}
SRS = changed(
    {"kind": "srs_sharing", **{part: SHORT["srs_sharing"][part] for part in ("fixed_service", "relay_users")}},
    {
        **{f"fixed_service.{name}.random_routes": REMOVE for name in ("gso", "non_gso")},
        **{f"fixed_service.{name}.routes": [POLAR_ROUTE] for name in ("gso", "non_gso")},
        "fixed_service.non_gso.constellation": LOW,
        "relay_users.constellation": LOW,
    },
)
HEO = changed(SHORT["heo_worst_case"], {"simulation.life_s": 1e7})
SILENT_HEO = {
    "never active": {"simulation.active_arc.min_latitude_deg": 80},
    "never rises": {"simulation.constellation": LOW, "simulation.earth_station.latitude_deg": 70},
    "nothing transmits at all": {
        "simulation.active_arc.min_latitude_deg": 80,
        **{f"{name}.time_shares": [{"count": 0, "percent_of_time": 100}] for name in ("downlink", "uplink")},
    },
}


def whole(scenario, drawn):
    """The result, once its outline and tables are made; and, if `drawn`, the report and every picture."""
    document = LocalJob(scenario).scenario.document()
    result = json.loads(json.dumps(arcguard.run(document), allow_nan=False))
    study = STUDIES[result["kind"]]
    assert study.outline(result)
    assert all(make(result) for name, make in study.files.items() if name.endswith(".csv"))
    if drawn:
        with zipfile.ZipFile(io.BytesIO(job_files.make("bundle.zip", document, result))) as bundle:
            assert all(bundle.read(name) for name in job_files.names(result["kind"])[:-1])
            assert b">None<" not in bundle.read("report.html")
    return result


@pytest.mark.parametrize("case", SILENT_MSS)
def test_mobile_satellites(case):
    result = whole(changed(MSS, SILENT_MSS[case]), drawn=case == "never rises")
    (route,), sweep = result["routes"], result["azimuth_sweep"]
    assert (result["verdict"], route["settling"]["settled"], route["fdp_interval_percent"]) == ("pass", True, [0, 0])
    assert (route["hops"][0]["max_i_n_db"], route["end_to_end"]["c_i"]["ratio_db"]) == (None, [])
    assert route["end_to_end"]["c_ni"] == route["end_to_end"]["c_n"]
    assert (sweep["worst_fdp_percent"], set(sweep["max_i_n_db"])) == (0, {None})


def test_a_route_that_is_never_available():
    changes = {"performance.unavailable": {"c_ni_db": 140}, "mss.constellation": LOW}
    (route,) = whole(changed(MSS, changes), drawn=True)["routes"]
    assert (route["outcome"], route["objectives"][0]["c_ni_interval_db"]) == ("fails_anyway", [None, None])


def test_research_satellites_and_relay_users_that_never_rise():
    result = whole(SRS, drawn=True)
    fixed, users = result["fixed_service"], result["relay_users"]
    (route,) = fixed["non_gso"]["routes"]
    assert (result["verdict"], result["worst_margin_db"]) == ("pass", None)
    assert (fixed["gso"]["max_i_n_db"], users["max_interference_dbw_hz"], users["percent_exceeded"]) == (None, None, 0)
    assert (route["max_i_n_db"], route["ceiling_i_n_db"], route["fdp_interval_percent"]) == (None, None, [0, 0])


def test_a_research_station_that_never_receives():
    changes = {"fixed_service": REMOVE, "relay_users.research_longitude_deg": REMOVE}
    result = whole(changed(SRS, changes | {"relay_users.research_constellation": LOW}), drawn=True)
    assert (result["verdict"], result["relay_users"]["receiving_percent_of_all_time"]) == ("inconclusive", 0)
    assert "never received" in result["verdict_reason"]


@pytest.mark.parametrize("case", SILENT_HEO)
def test_elliptical_satellites(case):
    result = whole(changed(HEO, SILENT_HEO[case]), drawn=case != "never rises")
    found = result["simulation"]
    assert (result["verdict"], found["max_i0_n0_db"], found["ceiling_delta_t_over_t_percent"]) == ("pass", None, 0)
    assert "No active satellite" in result["warnings"][0]
