"""The gist of a result about epfd. It takes the fields that are there, so it serves new kinds and old results."""

from bisect import bisect_right

from core.formats.common.conversion import counted
from core.limits.limit import LINK_TABLE
from core.physics.units import to_db
from core.reporting import wording
from core.reporting.opening import Gist, sentences
from core.statistics.confidence import Interval
from core.types import Document


def usual_gist(scenario: Document, result: Document) -> Gist:
    return Gist(subject_of(scenario), interval_of(result), deciding_point(result), _why(result), _advice(result))


def subject_of(scenario: Document, victim: str | None = None) -> str:
    """`victim` stands in for the scenario's own site."""
    if "base" in scenario:
        return subject_of(scenario["base"], victim)
    if "ngso" not in scenario and "systems" not in scenario:
        return ""
    victim = victim_of(scenario["gso"]) if victim is None and "gso" in scenario else victim
    frequency = f", at {scenario['frequency_ghz']:g} GHz" if scenario.get("frequency_ghz") else ""
    source = (
        fleet_of(scenario["ngso"])
        if "ngso" in scenario
        else f"The sum of {counted(len(scenario['systems']), 'system')}"
    )
    return f"{source}{f' into {victim}' if victim else ''}{frequency}."


def fleet_of(system: Document) -> str:
    constellation = system.get("constellation") or {}
    count = sum(shell["planes"] * shell["satellites_per_plane"] for shell in constellation.get("shells", ()))
    count += sum(len(plane["arguments_of_latitude_deg"]) for plane in constellation.get("planes", ()))
    satellites = counted(count + len(system.get("gso_longitudes_deg", ())), "satellite")
    return f"{system['name']} ({satellites})" if system.get("name") else satellites


def victim_of(gso: Document) -> str:
    station = gso["earth_station"]
    place, satellite = wording.place({**station, "name": ""}), wording.longitude(gso["satellite_longitude_deg"])
    return f"a {station['antenna']['diameter_m']:g} m dish at {place} aimed at {satellite}"


def interval_of(finding: Document) -> Interval:
    low_db, high_db = finding.get("worst_margin_interval_db") or (None, None)
    return low_db, high_db


def point_of(finding: Document) -> str:
    """The limit point that a result in brief names, if it names one."""
    percent = finding.get("worst_percent_not_exceeded")
    return _point(finding["worst_limit"], percent) if finding.get("worst_limit") else ""


def _point(limit: str, percent: float | None) -> str:
    return (
        limit
        if percent is None
        else f"{limit} at {wording.percent(round(percent, 4 if percent < 99.999 else 6))} % of the time"
    )


def deciding_point(result: Document) -> str:
    check = result.get("lifetime")
    if check and check["verdict"] != "pass" and (over_life := deciding_point(check)):
        return f"The check over the life: {over_life}"
    if not (found := _decider(result)):
        return f"{named}." if (named := point_of(result)) else ""
    limit, point = found
    if limit["table"] == LINK_TABLE:
        return f"The victim's own criterion, {limit['id']}."
    doubt = ", but its interval or the run leaves that in doubt" if point["verdict"] == "inconclusive" else ""
    return (
        f"{_point(limit['id'], point['percent_not_exceeded'])}: the limit is {point['epfd_db']:.2f} and the epfd "
        f"{point['measured_epfd_db']:.2f} {wording.epfd_unit(limit)}{doubt}."
    )


def _decider(result: Document) -> tuple[Document, Document] | None:
    """Of the points that have the result's verdict, the one with the least margin; after its limit."""
    pairs = [
        (limit, point)
        for limit in result.get("limits") or ()
        for point in (*limit["points"], limit.get("worst_on_curve"))
        if point and point["margin_db"] is not None
    ]
    return min(pairs, key=lambda pair: (pair[1]["verdict"] != result["verdict"], pair[1]["margin_db"]), default=None)


def _why(result: Document) -> str:
    """A result with no `why` of its own still shows for how long the limit is broken, and by which pass at most."""
    if summary := (result.get("why") or {}).get("summary"):
        return str(summary)
    if result["verdict"] != "fail" or "cdf" not in result or not (found := _decider(result)):
        return ""
    (limit, point), cdf = found, result["cdf"]
    level_db = point["epfd_db"] + to_db(result["reference_bandwidth_khz"] / limit["reference_bandwidth_khz"])
    above = cdf["percent_exceeded"][max(bisect_right(cdf["epfd_db"], level_db + 1e-6) - 1, 0)]
    allowed = wording.percent(float(f"{100 - point['percent_not_exceeded']:.4g}"))
    return sentences(
        f"That level is passed for about {wording.percent(float(f'{above:.2g}'))} % of the time, and may be for "
        f"{allowed} %." * (limit["table"] != LINK_TABLE and above >= 1e-8),
        *(
            f"The highest epfd comes with satellite {x['satellite']}, {x['off_axis_deg']:.2f}° off the dish's axis."
            for x in result.get("worst_events", [])[:1]
        ),
    )


def _advice(result: Document) -> str:
    if "skipped_limits" in result and result["verdict"] == "not_applicable":
        return (
            "Check the frequency, Region, service and dish, which select the tables. Or give your own curve in limits."
        )
    run = result.get("run") or {}
    if result["verdict"] != "inconclusive" or "ended" not in run:
        return ""
    if result.get("max_epfd_db") is None:
        return "Nothing reached the victim. Check its place against the orbits, the stations and the avoidance rules."
    if run.get("method") != "lifetime":
        return "Set run.method to lifetime, with no step or duration, so that the whole life is sampled."
    return sentences(
        "Raise run.max_cpu_s, so that the life is sampled for longer." * (run["ended"] == "cap"),
        "A margin this near the limit is safer widened: solve for a value that complies."
        if run["ended"] == "cap"
        else "More samples cannot decide it. Mend what the verdict names, or solve for a value that complies.",
    )
