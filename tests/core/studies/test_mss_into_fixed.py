"""M.1319 has no worked example, so these rest on closed forms, a plain loop and the convolution of Note 4."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from arcguard.local import LocalJob
from core.models.inputs.errors import InputError
from core.models.spot_beams import BeamSet, ground_verticals, satellite_axes
from core.physics.geometry import angle_deg, elevation_deg, unit
from core.studies.mss_into_fixed.fading import p530
from core.studies.mss_into_fixed.inputs.system import MssSystem
from core.studies.mss_into_fixed.simulation.sampling import sample_route, unavailable
from core.studies.mss_into_fixed.simulation.timing import MssModel
from tests.scenarios import REMOVE, changed

EXAMPLE = arcguard.example("mss_into_fixed")
WAVELENGTH_M = 0.299792458 / 2.18
GAIN_DBI = 20 * math.log10(3 / WAVELENGTH_M) + 7.7
NOISE_DBW = 10 * math.log10(1.380649e-23 * 290 * 10e6) + 4
CARRIER_DBW = 20 + GAIN_DBI - 2 - 20 * math.log10(4 * math.pi * 40e3 / WAVELENGTH_M)
C_N_DB = CARRIER_DBW - NOISE_DBW
I_N_DB = 18 + 10 - 20 * math.log10(4 * math.pi * 35_786_055 / WAVELENGTH_M) + GAIN_DBI - 2 - 1.7 - NOISE_DBW
RISE_DB = 10 * math.log10(1 + 10 ** (I_N_DB / 10))
P530 = {"model": "P.530-17", "occurrence_percent": 100}
OVERHEAD = {
    "kind": "mss_into_fixed",
    "mss": {
        "gso_longitudes_deg": [0],
        "beams": [{"off_nadir_deg": 0}],
        "antenna": {"pattern": "S.672", "peak_gain_dbi": 30, "beamwidth_deg": 5},
        "carriers": {"eirp_dbw": 18, "bandwidth_khz": 25, "blocks": [{"start_ghz": 2.18, "carriers": 10}]},
    },
    "radio": {
        "frequency_ghz": 2.18,
        "bandwidth_mhz": 10,
        "eirp_dbw": 20,
        "antenna": {"pattern": "F.699", "diameter_m": 3},
        "feeder_loss_db": 2,
        "noise_figure_db": 4,
    },
    "fading": {"model": "none"},
    "routes": [
        {
            "start": {"latitude_deg": 0, "longitude_deg": -math.degrees(40 / 6378.145)},
            "hops": [{"length_km": 40, "azimuth_deg": 90, "elevation_deg": 90}],
        }
    ],
    "run": {"duration_s": 86_400},
}
"""A dish on the equator that points straight up, into the beam of a GSO satellite."""


def route(changes=None):
    return arcguard.run(changed(OVERHEAD, changes))["routes"][0]


def level(cdf, percent):
    return next(row["ratio_db"] for row in cdf["percentiles"] if row["percent_below"] == percent)


def objective(c_ni_db, percent=1, **more):
    return {"performance.objectives": [{"c_ni_db": c_ni_db, "percent_of_time": percent, **more}]}


def test_one_hop_under_a_gso_satellite():
    found = route()
    hop, ratios = found["hops"][0], found["end_to_end"]
    assert (hop["carrier_dbw"], hop["noise_dbw"], hop["azimuth_deg"]) == pytest.approx(
        (CARRIER_DBW, NOISE_DBW, 270), abs=0.001
    )
    assert found["fdp_percent"] == pytest.approx(100 * 10 ** (I_N_DB / 10), rel=1e-4)
    expected = [C_N_DB, C_N_DB - I_N_DB, C_N_DB - RISE_DB]
    assert [level(ratios[name], 1) for name in ("c_n", "c_i", "c_ni")] == pytest.approx(expected, abs=0.01)
    assert (found["verdict"], found["outcome"], found["settling"]["settled"]) == (
        "not_applicable",
        "no_objective",
        True,
    )


@pytest.mark.parametrize(
    ("changes", "change_db"),
    [
        ({"polarization_advantage_db": 0}, 1.7),
        ({"mss.beams.0.off_nadir_deg": 2}, -3 * 0.8**2),
        ({"mss.beams.0.off_nadir_deg": 3}, 1.7 - 3 * 1.2**2),
        (
            {"mss.beams.0": {"off_nadir_deg": 4, "azimuth_deg": 90, "axis_ratio": 2, "power_offset_db": 1}},
            1 - 3 * 0.8**2,
        ),
        ({"routes.0.hops.0.elevation_deg": 88}, 1.7 - 0.0025 * (2 * 3 / WAVELENGTH_M) ** 2),
        ({"radio.antenna": {"pattern": "table", "diameter_m": 3, "points": [[0, 30], [9, 0]]}}, 30 - GAIN_DBI),
        ({"radio.noise_allowance_db": 2}, -2),
        ({"radio.antenna_temperature_k": 100}, -10 * math.log10(1 - 190 / 290 * 10**-0.6)),
        ({"mss.carriers.blocks.0.start_ghz": 2.1849375}, 10 * math.log10(0.25)),
        ({"mss.carriers.spacing_khz": 2000}, 10 * math.log10(0.3)),
        ({"mss.carriers.spacing_khz": 2000, "mss.traffic.share_elsewhere": 0.2}, 10 * math.log10(0.06)),
        (
            {
                "mss.carriers.spacing_khz": 2000,
                "mss.traffic.share_elsewhere": 0.2,
                "mss.carriers.filling": "worst_case",
            },
            10 * math.log10(0.2),
        ),
        ({"mss.traffic.hourly": [1] * 6 + [0] * 18}, 10 * math.log10(0.25)),
        (
            {"mss.traffic.regions": [{"west_deg": 350, "east_deg": 10, "share": 0.5}, {"share": 0.1}]},
            10 * math.log10(0.5),
        ),
        ({"mss.traffic.regions": [{"west_deg": 10, "east_deg": -10, "share": 0.5}, {"share": 0.1}]}, -10),
    ],
)
def test_each_factor_of_the_interference(changes, change_db):
    assert 10 * math.log10(route(changes)["fdp_percent"] / 100) == pytest.approx(I_N_DB + change_db, abs=0.006)


def plain_i_n(scenario, hop, time_s):
    """Every carrier of every beam of every satellite, one at a time."""
    mss, radio, total = scenario.mss, hop.radio, 0.0
    beams, pattern, orbits, plan = BeamSet.of(mss.beams), mss.antenna.build(), mss.orbits(), mss.carriers
    place_km, dish, times_s = (
        hop.listener.span.position_km,
        radio.antenna.build(radio.frequency_ghz),
        np.array([time_s]),
    )
    boresight = hop.listener.direction(hop.listener.span.azimuth_deg, hop.listener.span.elevation_deg)
    low, high = (1e6 * radio.frequency_ghz + sign * 500 * radio.bandwidth_mhz for sign in (-1, 1))
    for position_km, heading in zip(orbits.positions_km(times_s)[0], orbits.headings(times_s)[0], strict=True):
        if elevation_deg(place_km, position_km) < 0:
            continue
        axes, sight_km = satellite_axes(position_km, heading), position_km - place_km
        gains_db = pattern.gain_dbi(beams.off_axis_deg(axes @ unit(-sight_km))) - pattern.boresight_gain_dbi
        off_deg, centres = (
            angle_deg(boresight, sight_km),
            ground_verticals(beams.axis, np.linalg.norm(position_km)) @ axes,
        )
        loss_db = 20 * math.log10(4 * math.pi * np.linalg.norm(sight_km) * radio.frequency_ghz / 0.299792458e-3)
        common_db = plan.eirp_dbw - loss_db + dish.gain_dbi(np.array([off_deg]))[0] - 2 - radio.total_noise_dbw
        for gain_db, (x, y, z), block in zip(gains_db, centres, mss.blocks_of_beams(), strict=True):
            latitude, longitude = math.degrees(math.asin(z)), math.degrees(math.atan2(y, x))
            busy = (35 <= latitude <= 62 and -10 <= longitude <= 40) or (
                25 <= latitude <= 55 and -125 <= longitude <= -65
            )
            load = np.interp(7 + time_s / 3600 + longitude / 15, range(24), mss.traffic.hourly, period=24)
            edges = [1e6 * plan.blocks[block].start_ghz + 750 * carrier for carrier in range(10)]
            carriers = sum(max(min(edge + 25, high) - max(edge, low), 0) / 25 for edge in edges)
            spared_db = 1.7 * (gain_db >= -3 and off_deg <= dish.beamwidth_deg / 2)
            total += (1 if busy else 0.4) * load * carriers * 10 ** ((common_db + gain_db - spared_db) / 10)
    return total


@pytest.mark.parametrize(
    "changes", [{}, {"mss.beams.axis_ratio": 1.5, "mss.constellation.precession": {"deg_per_day": 40}}]
)
def test_the_interference_matches_a_plain_loop(changes):
    scenario = LocalJob(
        changed(EXAMPLE, {"routes": EXAMPLE["routes"][:1], "run.start_utc_hour": 7, **changes})
    ).scenario
    model, steps = MssModel(scenario), range(500, 1500)
    hops, times_s = model.routes[0].hops[:2], model.timeline.times_s(steps)
    for hop, arrivals in zip(hops, model.payload.arrivals(hops, steps, model.timeline), strict=True):
        found = hop.listener.interference_to_noise(arrivals)
        chosen = [int(found.argmax()), 0, 333, 999]
        assert found[chosen] == pytest.approx([plain_i_n(scenario, hop, times_s[i]) for i in chosen], rel=0.002)
        assert found.max() > 1


@pytest.mark.parametrize(("blocks", "spacings"), [(3, math.sqrt(3)), (4, 2), (7, math.sqrt(7))])
def test_a_lattice_reuses_its_blocks_as_far_apart_as_it_can(blocks, spacings):
    plan = {
        "carriers.blocks": [{"start_ghz": 2.17, "carriers": 1}] * blocks,
        "beams": {"count": 61, "spacing_deg": 0.1},
    }
    system = MssSystem.model_validate(changed(OVERHEAD["mss"], plan))
    axes, colours = BeamSet.of(system.beams).axis, system.blocks_of_beams()
    apart_deg = angle_deg(axes[:, None], axes)[(colours[:, None] == colours) & ~np.eye(61, dtype=bool)]
    assert apart_deg.min() == pytest.approx(0.1 * spacings, rel=1e-3)


def test_hops_add_inversely_and_the_weak_one_weighs_most_in_the_fdp():
    second = {"length_km": 20, "azimuth_deg": 0, "obstruction_loss_db": 9, "frequency_ghz": 2.1}
    hops = [OVERHEAD["routes"][0]["hops"][0], second]
    found = route({"routes.0.hops": hops})
    second_db = C_N_DB + 20 * math.log10(2) - 9  # the dish's gain and the path's loss change alike with frequency
    assert found["hops"][1]["unfaded_c_n_db"] == pytest.approx(second_db, abs=0.001)
    assert (found["hops"][1]["fdp_percent"], level(found["hops"][1]["c_i"], 1)) == (0, None)
    total_db = -10 * math.log10(10 ** ((RISE_DB - C_N_DB) / 10) + 10 ** (-second_db / 10))
    assert level(found["end_to_end"]["c_ni"], 50) == pytest.approx(total_db, abs=0.01)
    faded = route({"routes.0.hops": hops, "fading": P530 | {"step_s": 600}})
    share = 1 / (1 + 10 ** ((C_N_DB - second_db) / 10))
    assert faded["fdp_percent"] == pytest.approx(share * faded["hops"][0]["fdp_percent"], rel=0.001)


def test_a_receiver_points_back_at_its_transmitter():
    stations = [
        {"latitude_deg": 0.3, "longitude_deg": 179.9, "height_m": 450},
        {"latitude_deg": 0.3, "longitude_deg": -179.9},
    ]
    first, second = route({"routes.0": {"start": {"latitude_deg": 0, "longitude_deg": 179.9}, "hops": stations}})[
        "hops"
    ]
    length_km = 6378.145 * math.radians(0.3)
    assert (first["length_km"], first["azimuth_deg"], second["azimuth_deg"]) == pytest.approx(
        (length_km, 180, 270), abs=0.002
    )
    assert first["elevation_deg"] == pytest.approx(math.degrees(-0.4 / length_km - length_km / 17_008.4), abs=0.001)


def test_the_simulation_agrees_with_p530_and_with_the_convolution():
    lone = changed(EXAMPLE["routes"][0], {"hops": EXAMPLE["routes"][0]["hops"][:1]})
    changes = {"routes": [lone], "fading": P530, "mss.carriers.eirp_dbw": 50, "azimuth_sweep": REMOVE}
    hop = arcguard.run(changed(EXAMPLE, changes | {"run.duration_s": 1e6}))["routes"][0]["hops"][0]
    for percent, tolerance_db in ((50, 0.03), (10, 0.1), (1, 0.2), (0.1, 0.45)):  # three deviations of the draws
        assert level(hop["c_ni"], percent) == pytest.approx(level(hop["convolved_c_ni"], percent), abs=tolerance_db)
        depth_db = np.array([hop["unfaded_c_n_db"] - level(hop["c_n"], percent)])
        assert p530.fade_percent(depth_db, 100)[0] == pytest.approx(percent, rel=0.1)
    assert level(hop["c_n"], 1) - level(hop["c_ni"], 1) > 5


def test_fades_follow_the_seed_and_hold_for_their_own_step():
    scenario = changed(OVERHEAD, {"fading": P530 | {"step_s": 50}, "run": {"duration_s": 5000, "step_s": 10}})
    model = MssModel(LocalJob(scenario).scenario)
    series = model.routes[0].hops[0].noise_to_carrier(range(500), 10).reshape(100, 5)
    assert (len(np.unique(series)) > 95, (series == series[:, :1]).all()) == (True, True)
    whole, first, second = (
        sample_route(model, {"route": 0, "first": a, "end": b}, lambda _: None)
        for a, b in ((0, 500), (0, 123), (123, 500))
    )
    first.merge(second)
    assert first.document()["levels"] == whole.document()["levels"]
    assert route({"fading": P530, "run.seed": 1})["end_to_end"] != route({"fading": P530})["end_to_end"]


@pytest.mark.parametrize(
    ("changes", "verdict", "outcome"),
    [
        (objective(C_N_DB - RISE_DB - 0.1), "pass", "meets"),
        (objective(C_N_DB - RISE_DB + 0.1), "fail", "fails_only_with_interference"),
        (objective(C_N_DB + 0.1), "fail", "fails_anyway"),
        (objective(0) | {"performance.max_fdp_percent": 10}, "fail", "fails_only_with_interference"),
        (objective(0, 0.001) | {"fading": P530}, "inconclusive", "undecided"),
        (objective(C_N_DB - RISE_DB - 30, 0.1) | {"fading": P530}, "inconclusive", "undecided"),
        (objective(0) | {"mss.traffic.hourly": [0, 1] * 12, "run.duration_s": 7200}, "inconclusive", "undecided"),
    ],
)
def test_verdicts(changes, verdict, outcome):
    result = arcguard.run(changed(OVERHEAD, changes))
    assert (result["verdict"], result["routes"][0]["outcome"]) == (verdict, outcome)
    assert outcome.replace("_", " ") in result["verdict_reason"].lower()
    json.dumps(result, allow_nan=False)


def test_objectives_in_baseband_terms():
    telephony = {"type": "fdm_fm", "test_tone_deviation_khz": 200, "top_frequency_khz": 1300}
    objectives = [{"noise_pw0p": 1000, "percent_of_time": 20}, {"s_n_db": 20, "percent_of_time": 1}]
    result = arcguard.run(changed(OVERHEAD, {"performance": {"signal": telephony, "objectives": objectives}}))
    gain_db = 10 * math.log10(10_000 / 3.1) + 20 * math.log10(200 / 1300) + 6.5
    found = [each["required_c_ni_db"] for each in result["routes"][0]["objectives"]]
    assert found == pytest.approx([60 - gain_db, 10], abs=0.001)
    assert "hold from a C/N of 10 dB" in result["warnings"][0]


@settings(max_examples=40)
@given(st.lists(st.booleans(), min_size=1, max_size=60), st.integers(1, 4))
def test_unavailable_time_follows_the_rule_of_consecutive_seconds(bad, window):
    state, expected = False, []
    for index in range(len(bad)):
        state ^= bad[index : index + window] == [not state] * window
        expected.append(state)
    assert unavailable(np.array(bad), window).tolist() == expected


def test_error_objectives_over_available_time():
    record = [0] * 900 + [40] * 60 + [0] * 5 + [40] * 5 + [0] * 25 + [40] * 5
    changes = {"fading": {"model": "series", "fades_db": record}, "run.duration_s": 200_000}
    changes |= {"performance.unavailable": {"c_ni_db": C_N_DB - 30}}
    found = route(changes | objective(C_N_DB - 20, time="available"))
    assert (found["unavailable_percent"], found["verdict"]) == (7, "pass")
    assert found["available_time"]["c_n"]["percent_below"][1] == pytest.approx(100 * 5 / 930, rel=1e-5)
    assert route(changes | objective(C_N_DB - 20))["outcome"] == "fails_anyway"
    never = route(changes | objective(0, time="available") | {"performance.unavailable": {"c_ni_db": 140}})
    assert (never["unavailable_percent"], never["outcome"]) == (100, "fails_anyway")


def test_an_automatic_run_doubles_until_its_statistics_settle():
    changes = {"fading": P530 | {"step_s": 20}, **objective(0, 10)}
    loose, tight = (route(changes | {"run": {"tolerance_db": db}}) for db in (1, 0.01))
    assert (loose["run"]["duration_s"], loose["settling"]["settled"]) == (86_400, True)
    assert tight["run"]["duration_s"] in (2 * 86_400, 4 * 86_400, 8 * 86_400)
    assert route(changes | {"run": {"tolerance_db": 0.01, "duration_s": tight["run"]["duration_s"]}}) == tight
    capped = arcguard.run(changed(OVERHEAD, changes | {"run": {"tolerance_db": 0.01, "max_duration_s": 100_000}}))
    assert "a longer run would differ" in capped["warnings"][0]


def test_the_sweep_finds_the_azimuth_at_which_satellites_linger():
    shell = {"altitude_km": 1414, "inclination_deg": 52, "planes": 8, "satellites_per_plane": 1}
    changes = {"mss.gso_longitudes_deg": [], "mss.constellation.shells": [shell], "mss.antenna.beamwidth_deg": 170}
    changes |= {"routes.0.start.latitude_deg": 40, "routes.0.hops.0.elevation_deg": 0, "azimuth_sweep.step_deg": 6}
    result = arcguard.run(changed(OVERHEAD, changes | {"run.duration_s": 864_000}))
    sweep = result["azimuth_sweep"]
    assert 53.5 <= min(sweep["worst_azimuth_deg"], 360 - sweep["worst_azimuth_deg"]) <= 60
    own = sweep["fdp_percent"][sweep["azimuth_deg"].index(sweep["own_azimuth_deg"])]
    assert own == pytest.approx(result["routes"][0]["fdp_percent"], rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fading": REMOVE}, r"routes\[0\].fading: This field is required"),
        ({"routes.0.fading.model": "P.530"}, r"routes\[0\].fading.model: .*did you mean"),
        ({"performance.signal.type": "tv_fm"}, "performance.signal.peak_deviation_mhz: This field is required"),
        ({"mss.gso_longitudes_deg": []}, "mss.constellation: This field is required"),
        ({"mss.carriers.beam_blocks": [0, 0]}, "Not one entry a beam"),
        ({"fading": {"model": "P.530-17", "geoclimatic_factor": 0.1}}, "p0 up to 2000"),
        ({"fading": {"model": "measured", "points": [[10, 1], [20, 2]]}}, r"fading.points\[1\]"),
        ({"routes.0.hops.0": {"latitude_deg": 10, "longitude_deg": 0}}, "0.1 to 300 km"),
        ({"performance.objectives": [{"ber": 1e-3, "percent_of_time": 1}]}, "signal of type digital"),
        (objective(10, time="available"), "performance.unavailable"),
        ({"azimuth_sweep.hop": 1}, "azimuth_sweep.hop: No such hop"),
        ({"fading": P530 | {"step_s": 0.01}, "run.duration_s": 3e8}, "run.duration_s: The run is too large"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        route(changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mss.carriers.blocks.0.start_ghz": 2.5}, "2.16 to 2.2 GHz"),
        ({"radio.frequency_ghz": 2.1}, "No carrier falls inside"),
        ({"fading": {"model": "P.530-17", "refractivity_gradient": -100}}, "-860 to -150"),
        ({"fading": P530, "routes.0.hops.0.length_km": 5}, "15 km divided by the frequency"),
        ({"routes.0.hops.0.length_km": 70}, "cannot see each other"),
        ({"run.step_s": 3600}, "use up to 600 s"),
        ({"fading": P530 | {"step_s": 10}, "performance.unavailable.c_ni_db": 10}, "discounted as unavailable"),
    ],
)
def test_warnings(changes, words):
    assert words in LocalJob(changed(OVERHEAD, changes)).warnings[0]
