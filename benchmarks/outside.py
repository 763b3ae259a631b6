"""The figures of docs/validation.md about epfd: other people's beside ours."""

import numpy as np

import arcguard
from benchmarks.measure import show
from core.studies.registry import STUDIES, parse_scenario
from tests.scenarios import acceptance, changed, levels_db, series

BRUTE_FORCE = ("in-line", "leo80-dwell", "leo80-highest", "leo80-hold", "polar588-separation", "mega4408")


def beside_ours():
    """the Bureau's steps, a published distribution, other programs, and brute force: theirs / ours"""
    _steps()
    _separations()
    _programs()
    for name in BRUTE_FORCE:
        case = acceptance(name)
        result, expected = arcguard.run(changed(case["scenario"], {"run.method": "fast"})), case["expected"]
        gaps_db = [levels_db(result)[at] - db for at, db in expected["epfd_db_exceeded_for_percent"].items()]
        gap_db = max(map(abs, [*gaps_db, result["max_epfd_db"] - expected["max_epfd_db"]]))
        show(f"Brute force, {name}: largest difference", f"{gap_db:.3f} dB")


def _steps():
    for name in ("mcsat", "steam2"):
        case = acceptance(f"outside/bureau-step-{name}")
        for reduced in (False, True):
            scenario = parse_scenario(changed(case["scenario"], {"run.reduce_tracks": reduced}))
            estimate = STUDIES["mask_epfd"].estimate(scenario)
            for field, theirs in case["expected"].items():
                show(f"Bureau, {name}, reduce_tracks {reduced}: {field}", f"{theirs} / {getattr(estimate, field)}")


def _separations():
    case = acceptance("published/wp4a-653")
    places = ("ngso.earth_stations.stations.0.latitude_deg", "gso.earth_station.latitude_deg")
    for latitude, theirs in case["fraction_at_or_below_by_latitude"].items():
        result = arcguard.run(changed(case["scenario"], dict.fromkeys(places, int(latitude))))
        cdf = result["link_statistics"]["arc_separation_cdf"]
        ours = np.array([cdf["fraction_at_or_below"][cdf["angle_deg"].index(angle)] for angle in case["angle_deg"]])
        at = np.abs(ours - theirs).argmax()
        show(f"4A/653 at {latitude}°N: furthest at {case['angle_deg'][at]}°", f"{theirs[at]} / {ours[at]:.3f}")
    case = acceptance("outside/wp4a-653-l5-count")
    result = arcguard.run(case["scenario"])
    for end, db in (("least", result["limits"][0]["points"][0]["measured_epfd_db"]), ("most", result["max_epfd_db"])):
        show(
            f"4A/653 L5, eligible: {end}",
            f"{case['expected']['eligible_satellites'][end]} / {10 ** (db / 10 + 16):.2f}",
        )


def _programs():
    case = acceptance("outside/kosia-kepler")
    result, theirs = arcguard.run(case["scenario"]), case["expected"]
    ours = {f"{row['percent_exceeded']:g}": row["i0_n0_db"] for row in result["noise"]["percentiles"]}
    for percent, level_db in theirs["i0_n0_db_by_percent_exceeded"].items():
        show(f"KOSIA, I0/N0 exceeded for {percent} %", f"{level_db:.2f} / {ours[percent]:.2f}")
    show("KOSIA, highest", f"{theirs['max_i0_n0_db_not_checked']:.2f} / {result['noise']['max']['i0_n0_db']:.2f}")
    show("KOSIA, outage, %", f"{theirs['outage_percent']} / {result['link_statistics']['outage_percent']:.3f}")
    case = acceptance("outside/springbok-pass")
    ours_db, theirs_db = 10 * np.log10(series(case["scenario"], "fast")[0]), case["expected"]["epfd_db_by_step"]
    show("Springbok, highest", f"{max(theirs_db):.2f} / {ours_db.max():.2f}")
    show(f"Springbok, largest difference in {len(theirs_db)} steps", f"{np.abs(ours_db - theirs_db).max():.3f} dB")
