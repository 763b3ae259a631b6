"""`operational_mask`: the mask against the samples that made it, and the curves against the direct one."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

import arcguard
from core.engine.reference.fine_step import FineStep
from core.statistics.distributions import Distribution
from core.studies.operational_mask.study import OPERATIONAL_MASK
from core.studies.operational_mask.traffic import TrafficSpread
from tests import mask_reference as reference
from tests.scenarios import REMOVE, acceptance, changed, in_line, simulation, small

KIND = {"kind": "operational_mask"}


def xml_of(result):
    return OPERATIONAL_MASK.files["mask.xml"](result).decode()


def lopsided(sign):
    """The stations lie to the victim's east and towards its pole, so a wrong sign of α or ΔL reads a wrong level."""
    stations = [{"latitude_deg": sign * a, "longitude_deg": b} for a, b in ((42, 13), (44, 18), (41, 21), (47, 12))]
    changes = {"ngso.earth_stations": {"layout": "list", "stations": stations}, "gso.satellite_longitude_deg": 25}
    changes |= {"gso.earth_station.latitude_deg": sign * 40, "ngso.tracking.arc_avoidance.angle_deg": 3}
    return small(changes | {"run.duration_s": 20_000, "run.step_s": 2})


FIXED = {"ngso.beams": {"pointing": "satellite_fixed", "spots": [{"off_nadir_deg": 25, "azimuth_deg": 70}]}}


@pytest.mark.parametrize(
    ("sign", "region", "more"),
    [(1, "cone", {}), (-1, "cone", {}), (-1, "ring", {}), (1, "cone", FIXED | {"run.duration_s": 6000})],
)
def test_the_mask_is_never_under_a_simulated_pfd(sign, region, more):
    scenario = changed(lopsided(sign), more)
    result = arcguard.run(changed(scenario, KIND | {"mask": {"region": region, "angle_deg": 25}}))
    (inner_deg, outer_deg), model = result["mask"]["off_axis_deg"], simulation(scenario)
    engine, places_km, levels_db = FineStep(model), [], []
    for first, end, satellites in engine.batches(0, model.timing.samples):
        outcome = engine.simulate(np.arange(first, end), satellites)
        engine.accept(outcome, end)
        epfd, off_axis_deg = outcome.interference.epfd, outcome.interference.off_axis_deg
        inside = (epfd > 0) & (inner_deg <= off_axis_deg) & (off_axis_deg <= outer_deg)
        loss_db = model.victim_pattern.boresight_gain_dbi - model.victim_pattern.gain_dbi(off_axis_deg[inside])
        places_km.append(outcome.sky.position_km[inside])
        levels_db.append(10 * np.log10(epfd[inside]) + loss_db)
    pfd_db, tables = np.concatenate(levels_db), reference.tables_of(xml_of(result))
    latitude, alpha, delta, _, _ = reference.place((sign * 40, 10), np.concatenate(places_km))
    excess_db = reference.look_up(tables, latitude, alpha, delta) - pfd_db
    assert len(pfd_db) > 300
    assert excess_db.min() >= 0
    assert np.median(excess_db) < 1.5
    for wrong in ((-alpha, delta), (alpha, -delta)):
        assert np.mean(reference.look_up(tables, latitude, *wrong) < pfd_db) > 0.25


def test_the_in_line_case():
    result = arcguard.run(in_line(KIND))
    assert (result["mask"]["region"], result["mask"]["converged"]) == ("cone", True)
    assert result["from_mask"]["max_epfd_db"] == pytest.approx(-151.1, abs=0.3)


@pytest.mark.parametrize("name", ["leo80-highest", "leo80-hold", "leo80-dwell", "polar588-separation", "mega4408"])
def test_the_mask_is_not_under_the_direct_curve(name):
    result = arcguard.run(changed(acceptance(name)["scenario"], KIND))
    direct, masked, minimum_db = result["direct"], result["from_mask"], result["mask"]["epfd_min_db"]
    assert direct["max_epfd_db"] == pytest.approx(acceptance(name)["expected"]["max_epfd_db"], abs=0.1)
    assert result["mask"]["reaches_epfd_min"] == (direct["max_epfd_db"] >= minimum_db)
    assert ("Nothing reaches" in result["verdict_reason"]) == (masked["max_epfd_db"] is None)
    for level_db, percent in zip(direct["cdf"]["epfd_db"], direct["cdf"]["percent_exceeded"], strict=True):
        if level_db >= minimum_db + 10:
            reached = zip(masked["cdf"]["epfd_db"], masked["cdf"]["percent_exceeded"], strict=True)
            assert max(p for db, p in reached if db >= level_db - 0.5 - 1e-9) >= percent
    has_traffic = "traffic" in acceptance(name)["scenario"]["ngso"]
    assert (result["with_traffic"] == masked) != has_traffic


@pytest.mark.parametrize(("diameter_m", "expected_db"), [(3, -183), (10, -186), (1.2, -182.9)])
def test_epfd_min_is_a_decibel_under_the_lowest_limit(diameter_m, expected_db):
    result = arcguard.run(small(KIND | {"gso.earth_station.antenna.diameter_m": diameter_m, "run.duration_s": 60}))
    assert result["mask"]["epfd_min_db"] == expected_db


def test_two_levels_of_traffic():
    """11 hours at the peak, 11 at a tenth of it, and two ramps: above a share s for 11 + 2 (1 - s) / 0.9 hours."""
    busy = Distribution.from_counts_above(10**6, -16_001, np.array([240_000, 0]))
    daily = TrafficSpread([1.0] * 12 + [0.1] * 12).convolve(busy)
    for depth_db, hours in [(-0.02, 0), (3, 11 + 2 * (1 - 10**-0.3) / 0.9), (9.9, 12.9948), (10.1, 24)]:
        above = daily.count_above(np.array([round(-100 * (160 + depth_db))]))[0]
        assert above == pytest.approx(10_000 * hours, rel=2e-4)


def test_traffic_lowers_the_judged_curve_but_not_the_mask():
    scenario = small(KIND | {"mask.epfd_min_db": -200})
    flat, daily = (
        arcguard.run(changed(scenario, {"ngso.traffic.hourly": hourly})) for hourly in ([1] * 24, [0.1] * 12 + [1] * 12)
    )
    assert daily["from_mask"]["cdf"] == flat["from_mask"]["cdf"]
    busy, spread = (
        dict(zip(daily[name]["cdf"]["epfd_db"], daily[name]["cdf"]["percent_exceeded"], strict=True))
        for name in ("from_mask", "with_traffic")
    )
    strong = [db for db in busy if db > daily["from_mask"]["max_epfd_db"] - 5 and busy[db]]
    assert strong
    assert all(11 / 24 * busy[db] <= spread[db] <= 13 / 24 * busy[db] + 100 / 14_400 for db in strong)
    assert daily["max_epfd_db"] == daily["with_traffic"]["max_epfd_db"]


def test_the_file_run_as_mask_epfd_gives_the_same_curve():
    scenario = small(KIND | {"mask": {"epfd_min_db": -200, "no_transmission_db": -999}, "ngso.name": 'A<"&'})
    made = arcguard.run(scenario, workers=1)
    assert json.dumps(made, allow_nan=False) == json.dumps(arcguard.run(scenario, workers=3))
    xml = xml_of(made)
    assert (ElementTree.fromstring(xml).get("sat_name"), ">-999<" in xml, "-1000" in xml) == ('A<"&', True, False)
    changes = {"kind": "mask_epfd", "ngso": {"constellation": scenario["ngso"]["constellation"]}, "mask": {"xml": xml}}
    again = arcguard.run(changed(scenario, changes))
    assert made["from_mask"]["max_epfd_db"] is not None
    assert (again["max_epfd_db"], again["cdf"]["percent_exceeded"]) == (
        made["from_mask"]["max_epfd_db"],
        made["from_mask"]["cdf"]["percent_exceeded"],
    )


def test_nothing_reaching_epfd_min_is_a_result():
    result = arcguard.run(small(KIND | {"ngso.power.transmit_dbw_hz": -120, "run.duration_s": 600}))
    assert (result["mask"]["boxes"], result["from_mask"]["max_epfd_db"]) == (0, None)
    assert "Nothing reaches the epfd_min of -183" in result["verdict_reason"]
    assert {float(each.text) for each in ElementTree.fromstring(xml_of(result)).iter("pfd")} == {-1000}
    assert b"The mask is empty" in OPERATIONAL_MASK.files["mask.svg"](result)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"run.method": "fine_step"}, "run.method: The NumPy methods make no mask"),
        ({"mask.region": "ring", "ngso.tracking.arc_avoidance": REMOVE}, "mask.region: There is no exclusion zone"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(arcguard.InputError, match=message):
        arcguard.run(small(KIND | changes))
