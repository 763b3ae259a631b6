"""The outlines of results about epfd."""

from collections.abc import Iterator

from core.reports import wording
from core.reports.outline import Outline, Picture, Table
from core.types import Document

_ENDINGS = {
    "fixed": "",
    "decided": "; every point is decided",
    "cap": "; it reached its cap",
    "undecidable": "; more time cannot decide it",
}
_SITES_SHOWN = 10


def epfd_outline(result: Document) -> Outline:
    return site_outline(result, list(simulated_facts(result)))


def simulated_facts(result: Document) -> Iterator[str]:
    applied = result["applied"]
    fixed = applied.get("fixed_beams")
    served = f"Fixed beams on each: {fixed}" if fixed else f"Co-frequency stations: {applied['earth_stations']}"
    yield f"Satellites: {applied['satellites']}. {served}. Method: {result['run']['method']}."
    if search := result["ring_search"]:
        yield f"Rings: {search['rings']}, of {', '.join(str(tried['rings']) for tried in search['rounds'])} tried."
    if search := result["centre_search"]:
        yield f"Worst centre: {search['east_km']:+.1f} km east, {search['north_km']:+.1f} km north of the victim."


def site_outline(result: Document, facts: list[str]) -> Outline:
    run = result["run"]
    return [
        Picture("cdf.svg", "The time for which each level of epfd is exceeded, with the limits."),
        *facts,
        f"Run: {wording.duration(run['duration_s'])} in steps of {run['step_s']:.3g} s{_ENDINGS[run['ended']]}.",
        *(_limit_table(limit) for limit in result["limits"]),
        *([_percentile_table(result)] if result["cdf"]["epfd_db"] else []),
        *(f"Table {x['table']} is not applied. {x['reason']}" for x in result["skipped_limits"] if result["limits"]),
        *_extremes(result),
        _applied_table(result),
        *([_pass_table(result)] if result["worst_events"] else []),
    ]


def map_outline(result: Document) -> Outline:
    heard = [site for site in result["sites"] if site["max_epfd_db"] is not None]
    heard.sort(key=lambda site: (site["worst_margin_db"] is None, site["worst_margin_db"] or 0, -site["max_epfd_db"]))
    unit, headings = epfd_unit(result), ("Site", "Highest epfd", "Worst pass", "Margin", "Verdict")
    every = Table(f"Every site, {unit}", headings, _site_rows(result["sites"]), detail=True)
    return [
        Picture("map.svg", "Each site's verdict and margin."),
        Table(f"The worst of {len(result['sites'])} sites, {unit}", headings, _site_rows(heard[:_SITES_SHOWN])),
        *([every] if len(every.rows) > len(heard[:_SITES_SHOWN]) else []),
    ]


def epfd_unit(holder: Document) -> str:
    return f"dB(W/m²) in {holder['reference_bandwidth_khz']:g} kHz"


def _site_rows(sites: list[Document]) -> list[tuple[str, ...]]:
    return [
        (
            wording.place(site),
            *(
                wording.level(site[name]) if site["duration_s"] else ""
                for name in ("max_epfd_db", "worst_pass_epfd_db")
            ),
            wording.margin(site["worst_margin_db"]),
            site["verdict"],
        )
        for site in sites
    ]


def _limit_table(limit: Document) -> Table:
    labelled = [("", point) for point in limit["points"]]
    labelled += [("curve ", limit["worst_on_curve"])] if limit["worst_on_curve"] else []
    rows: list[tuple[str, ...]] = [
        (
            f"{label}{wording.percent(round(point['percent_not_exceeded'], 4 if label else 8))} %",
            f"{point['epfd_db']:.2f}",
            wording.level(point["measured_epfd_db"]),
            _interval(point),
            wording.margin(point["margin_db"]),
            point["verdict"],
        )
        for label, point in labelled
    ]
    title = f"{limit['id']} ({limit['kind'].replace('_', ' ')}), {epfd_unit(limit)}"
    return Table(title, ("Not exceeded", "Limit", "Simulated", "95 % interval", "Margin", "Verdict"), rows)


def _percentile_table(result: Document) -> Table:
    rows: list[tuple[str, ...]] = [
        (f"{wording.percent(row['percent_exceeded'])} %", wording.level(row["epfd_db"]), _interval(row))
        for row in result["percentiles"]
        if row["enough_samples"]
    ]
    headings = "Exceeded for", "Simulated", "95 % interval"
    return Table(f"epfd, {epfd_unit(result)}", headings, rows, detail=bool(result["limits"]))


def _extremes(result: Document) -> Iterator[str]:
    if worst := result["worst_pass"]:
        highest = f"Highest epfd in {result['reference_bandwidth_khz']:g} kHz: {wording.level(result['max_epfd_db'])}"
        if "direct" in result:
            yield f"{highest} on the curve judged, {worst['epfd_db']:.2f} in the direct simulation's worst pass."
        elif worst["passes_built"]:
            yield f"{highest} in the run, {worst['epfd_db']:.2f} in the worst pass found."
        else:
            yield f"{highest}."
    if noise := result["noise"]:
        most, mean = (noise[name]["delta_t_over_t_percent"] for name in ("max", "mean"))
        yield f"ΔT/T: {most:g} % at most, {mean:g} % on average."


def _pass_table(result: Document) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            str(rank),
            f"{event['time_s']:.1f}",
            str(event["satellite"]),
            f"{event['off_axis_deg']:.2f}",
            f"{event['epfd_db']:.2f}",
        )
        for rank, event in enumerate(result["worst_events"], start=1)
    ]
    headings = "Pass", "Time, s", "Satellite", "Off axis, °", "epfd"
    whose = "direct simulation's" if "direct" in result else "run's"
    return Table(f"The {whose} worst passes, {epfd_unit(result)}", headings, rows, detail=True)


def _applied_table(result: Document) -> Table:
    applied, links = result["applied"], result["link_statistics"]
    rows: list[tuple[str, ...]] = [
        ("Samples", f"{result['run']['samples']:,}".replace(",", " ")),
        ("Victim's peak gain", f"{applied['victim_gain_dbi']:.2f} dBi"),
        ("Victim's 3 dB beamwidth", f"{applied['victim_beamwidth_deg']:.3g}°"),
        ("Elevation of its GSO satellite", _degrees(*applied["gso_elevation_deg"])),
    ]
    if "arc_avoidance_angle_deg" in applied:
        rows += [
            ("Arc avoidance, after any correction for the cell", _degrees(*applied["arc_avoidance_angle_deg"])),
            ("Polarization isolation", " and ".join(f"{db:g} dB" for db in applied["polarization_isolation_db"])),
        ]
    if applied.get("earth_stations") and not applied.get("fixed_beams"):
        rows += [
            ("First non-GSO station's time with no link", f"{links['outage_percent']:.3g} %"),
            ("Its handovers an hour", f"{links['handovers_per_hour']:.1f}"),
        ]
    return Table("What the scenario came to", ("Quantity", "Value"), rows, detail=True)


def _degrees(least_deg: float, most_deg: float) -> str:
    return " to ".join(dict.fromkeys(f"{round(each, 2):g}°" for each in (least_deg, most_deg)))


def _interval(row: Document) -> str:
    low_db, high_db = row["confidence_interval_db"]
    return "" if high_db is None else f"up to {high_db:.1f}" if low_db is None else f"{low_db:.1f} to {high_db:.1f}"
