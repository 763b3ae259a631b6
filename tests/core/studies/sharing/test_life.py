"""No pass of a sharing study rests on one stretch of time."""

import json

import numpy as np
import pytest

import arcguard
from arcguard.local import LocalJob
from core.models.inputs.errors import InputError
from core.studies.mss_into_fixed.simulation import timing
from core.studies.registry import STUDIES
from tests import awkward_sharing as awkward
from tests import sharing_hunt as hunt
from tests import sharing_reference as reference
from tests.core.studies.test_mss_into_fixed import C_N_DB, OVERHEAD, RISE_DB, objective
from tests.scenarios import acceptance, changed

TEN_DAYS = acceptance("false-passes/m1319-ten-days")["scenario"]
RAYLEIGH = {"model": "measured", "points": [[10, 10]], "step_s": 41}
DAY_S, LIFE_FDP_PERCENT = 86_400, 23.3
"""The FDP is that of `sharing_reference` in four million steps."""


def route(scenario, changes=None):
    return arcguard.run(changed(scenario, changes))["routes"][0]


def test_a_system_that_behaves_for_ten_days_fails():
    result = arcguard.run(TEN_DAYS)
    (found,) = result["routes"]
    low, high = found["fdp_interval_percent"]
    assert (result["verdict"], found["settling"]["settled"]) == ("fail", True)
    assert found["fdp_percent"] == pytest.approx(22.9, rel=0.05)
    assert low < LIFE_FDP_PERCENT < high < 1.1 * low
    run = found["run"]
    assert (run["life_s"], run["stretches"] * run["stretch_s"]) == (315_576_000, run["duration_s"])
    assert (
        f"{run['stretches']} stretches of 41 s, drawn from a life of 10 years"
        in STUDIES[result["kind"]].outline(result)[0]
    )


def test_a_given_duration_is_spread_over_the_life_too():
    found = route(TEN_DAYS, {"run.duration_s": 10 * DAY_S})
    assert (found["verdict"], found["run"]["duration_s"]) == ("fail", pytest.approx(10 * DAY_S, abs=41))
    first_days = route(TEN_DAYS, {"run.life_s": 10 * DAY_S})
    assert (first_days["verdict"], first_days["run"]["stretches"]) == ("pass", 1)
    assert first_days["fdp_percent"] == pytest.approx(6.85, abs=0.005)


def test_a_limit_within_the_uncertainty_is_undecided_and_says_why():
    result = arcguard.run(changed(TEN_DAYS, {"run.duration_s": 10 * DAY_S, "performance.max_fdp_percent": 25}))
    assert (result["verdict"], result["routes"][0]["settling"]["settled"]) == ("inconclusive", False)
    assert "25 % lies inside the FDP's 99.9 % interval" in result["verdict_reason"]


def test_a_run_too_short_to_meet_a_pass_does_not_pass():
    """Its few samples miss the main beam, so their mean is under the limit of 10 %."""
    found = route(TEN_DAYS, {"run.duration_s": 400})
    assert (found["fdp_percent"] < 10, found["verdict"], found["settling"]["settled"]) == (True, "inconclusive", False)


def test_the_sweep_goes_on_for_as_long_as_its_route_on_any_number_of_workers(monkeypatch):
    monkeypatch.setattr(timing, "_CHEAP_CPU_S", 0)  # so that the first round is ten days
    changes = {"azimuth_sweep.step_deg": 90, "performance.max_fdp_percent": LIFE_FDP_PERCENT}
    changes |= {"mss.constellation.shells.0.satellites_per_plane": 1, "run.tolerance_db": 0.01, "fading": RAYLEIGH}
    scenario = changed(TEN_DAYS, changes | {"run.max_duration_s": 25 * DAY_S})
    result, first_s = (
        arcguard.run(scenario, workers=1),
        STUDIES["mss_into_fixed"].estimate(LocalJob(scenario).scenario).duration_s,
    )
    sweep, (found,) = result["azimuth_sweep"], result["routes"]
    assert sweep["run"] == found["run"]
    assert sweep["run"]["duration_s"] == 2 * first_s
    own = sweep["fdp_percent"][sweep["azimuth_deg"].index(sweep["own_azimuth_deg"])]
    assert own == pytest.approx(found["fdp_percent"], rel=1e-5)
    assert json.dumps(arcguard.run(scenario, workers=3)) == json.dumps(result)


def test_fades_keep_their_lengths_from_stretch_to_stretch():
    record = [0] * 900 + [40] * 60 + [0] * 5 + [40] * 5 + [0] * 25 + [40] * 5
    changes = {"fading": {"model": "series", "fades_db": record}, "performance.unavailable.c_ni_db": 30}
    found = route(TEN_DAYS, changes | {"run.duration_s": 200_000})
    assert (found["run"]["stretch_s"] < 60, found["unavailable_percent"]) == (True, 7)


@pytest.mark.parametrize(("hour", "busy"), [(2, False), (12, True)])
def test_a_record_of_a_day_meets_the_traffic_at_its_own_hours(hour, busy):
    """One fade of ten minutes, on a hop at longitude 0. Every satellite in view is silent at 2 h, and busy at noon."""
    record = [70 if minute // 10 == 6 * hour else 0 for minute in range(1440)]
    shell = {"altitude_km": 1400, "inclination_deg": 0, "planes": 1, "satellites_per_plane": 12}
    changes = {"mss.gso_longitudes_deg": [], "mss.constellation.shells": [shell], "mss.antenna.beamwidth_deg": 170}
    changes |= {
        "mss.traffic.hourly": [0] * 8 + [1] * 9 + [0] * 7,
        "mss.carriers.eirp_dbw": 30,
        "run.duration_s": 3 * DAY_S,
    }
    changes |= {"fading": {"model": "series", "fades_db": record, "step_s": 60}}
    found = route(OVERHEAD, changes | {"run.step_s": 60})
    assert found["run"]["stretches"] > 1
    deepest_db = [found["end_to_end"][name]["ratio_db"][0] for name in ("c_n", "c_ni")]
    assert (deepest_db[1] < deepest_db[0] - 1) == busy


def test_a_record_is_judged_only_once_it_has_been_played_through():
    changes = {"fading": {"model": "series", "fades_db": [0] * 2990 + [40] * 10, "step_s": 60}}
    changes |= objective(C_N_DB - RISE_DB - 1, 0.1)
    (found,) = route(OVERHEAD, changes)["objectives"]
    assert (found["verdict"], found["reason"]) == (
        "inconclusive",
        "The run is too short: the record of fades lasts 180000 s.",
    )
    assert route(OVERHEAD, changes | {"run": {}})["outcome"] == "fails_anyway"
    rare_enough = route(OVERHEAD, changes | {"run": {}} | objective(C_N_DB - RISE_DB - 1, 0.4))
    assert (rare_enough["verdict"], rare_enough["settling"]["settled"]) == ("pass", True)


@pytest.mark.parametrize(
    ("quarries", "index"), [(hunt.mss, 4), (hunt.fixed_service, 1), (hunt.users, 1), (hunt.heo, 1)]
)
def test_a_slice_of_the_hunt_for_false_passes(quarries, index):
    for quarry in quarries(index, 600_000):
        breached, clear = (
            quarry.trial(db, duration_s=10 * DAY_S if quarry.timing == "run" else DAY_S) for db in (-0.2, 3)
        )
        assert (breached.verdict != "pass", clear.verdict, clear.covered) == (True, "pass", True), quarry.name


def test_relay_users_go_on_sampling_until_the_share_is_told_from_its_limit():
    scenario = awkward.users(5)
    levels = reference.over_the_life(reference.users_w_hz(scenario), awkward.LIFE_S, 300_000)
    scenario = changed(scenario, {"relay_users.protection_dbw_hz": 10 * np.log10(np.quantile(levels, 0.99))})
    scenario = changed(scenario, {"relay_users.duration_s": 2000, "relay_users.max_percent": 1.3})
    capped, free = (
        arcguard.run(changed(scenario, {"relay_users.max_duration_s": cap_s})) for cap_s in (2000, 10 * DAY_S)
    )
    assert (capped["verdict"], free["verdict"]) == ("inconclusive", "pass")
    assert "lies inside the share's 99.9 % interval" in capped["verdict_reason"]
    assert 2000 < free["relay_users"]["run"]["duration_s"] < 5 * DAY_S
    with pytest.raises(InputError, match="max_duration_s: Below duration_s"):
        arcguard.run(changed(scenario, {"relay_users.max_duration_s": 1000}))


def test_tracks_that_never_cross_a_beam_pass_with_a_warning():
    changes = {"max_i_n_db": 0, "duration_s": 3600, "life_s": 30 * DAY_S}
    result = arcguard.run(
        changed(awkward.fixed_service(0), {f"fixed_service.non_gso.{x}": y for x, y in changes.items()})
    )
    assert result["verdict"] == "pass"
    assert "only while the satellites keep to them" in result["warnings"][0]


def test_a_life_too_costly_to_search_gives_no_pass():
    shell = {"altitude_km": 500, "inclination_deg": 50, "planes": 200, "satellites_per_plane": 200}
    changes = {"constellation.shells": [shell], "duration_s": 10, "max_duration_s": 10}
    result = arcguard.run(
        changed(awkward.fixed_service(0), {f"fixed_service.non_gso.{x}": y for x, y in changes.items()})
    )
    assert (result["verdict"], result["fixed_service"]["non_gso"]["routes"][0]["ceiling_i_n_db"]) == (
        "inconclusive",
        None,
    )
    assert "life_s: A pass needs a search of the life" in result["verdict_reason"]


def test_a_simulation_that_enters_the_main_lobe_withholds_the_worst_cases_pass():
    plane = {"altitude_km": 20_000, "inclination_deg": 0, "node_longitude_deg": 9, "arguments_of_latitude_deg": [0]}
    simulation = {"constellation": {"planes": [plane]}, "earth_station": {"latitude_deg": 0, "longitude_deg": 0}}
    changes = {"simulation": simulation | {"gso_longitude_deg": 0, "duration_s": 10}, "threshold_percent": 1000}
    result = arcguard.run(changed(awkward.heo(1), changes))
    assert (result["downlink"]["verdict"], result["verdict"]) == ("pass", "inconclusive")
    assert "main lobe" in result["verdict_reason"]


def test_a_level_that_could_hide_a_satellite_in_the_main_lobe_gives_no_pass():
    """Two satellites 1.2° from the beam give 1.27 times what one gives at 1°, and S.465 says nothing nearer."""
    plane = {"altitude_km": 35_786.055, "inclination_deg": 0, "arguments_of_latitude_deg": [0]}
    planes = [plane | {"node_longitude_deg": longitude_deg} for longitude_deg in (-1.02, 1.02)]
    simulation = {"constellation": {"planes": planes}, "earth_station": {"latitude_deg": 0, "longitude_deg": 0}}
    changes = {"simulation": simulation | {"gso_longitude_deg": 0, "life_s": 60}, "threshold_percent": 1000}
    found = arcguard.run(changed(awkward.heo(1), changes))["simulation"]
    assert (found["verdict"], found["min_separation_deg"]) == ("inconclusive", pytest.approx(1.2, abs=0.01))
    assert "cannot rule out a satellite in the main lobe" in found["reason"]
