"""The outlines of results about epfd."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from core.limits.limit import LINK_TABLE
from core.physics.constants import DAY_S
from core.reporting import wording
from core.reporting.outline import Outline, Picture, Table
from core.reporting.wording import epfd_unit
from core.studies.common.link.outline import link_outline
from core.types import Document

_ENDINGS = {
    "fixed": "",
    "decided": "; every point is decided",
    "cap": "; it reached its cap",
    "undecidable": "; more time cannot decide it",
}


def site_outline(
    result: Document, facts: Iterable[str], applied: Iterable[tuple[str, str]] = (), passes_of: str | None = None
) -> Outline:
    """`passes_of` names the run that the passes come from, where that is not the one whose curve is judged."""
    run = result["run"]
    return [
        Picture("cdf.svg", "The time for which each level of epfd is exceeded, with the limits."),
        *facts,
        f"Run: {wording.run_span(run)}{_ENDINGS[run['ended']]}{_precision(run)}.",
        *judged_outline(result),
        *_extremes(result, passes_of),
        *_replay(result),
        *_check(result.get("lifetime")),
        _applied_table(result, applied),
        *([_pass_table(result, passes_of or "run")] if result["worst_events"] else []),
    ]


def judged_outline(result: Document, heading: str = "Simulated") -> Outline:
    """The limits, the link and the percentiles."""
    return [
        *(_limit_table(limit, heading) for limit in result["limits"] if limit["table"] != LINK_TABLE),
        *link_outline(result),
        *([_percentile_table(result, heading)] if result["cdf"]["epfd_db"] else []),
        *(f"Table {x['table']} is not applied. {x['reason']}" for x in result["skipped_limits"] if result["limits"]),
    ]


def _precision(run: Document) -> str:
    reached_db = (run.get("sampling") or {}).get("precision_db")
    return f"; levels are known to ±{reached_db:g} dB" if reached_db else ""


def _replay(holder: Document) -> Iterator[str]:
    if (worst := holder["worst_pass"]) and worst.get("ceiling_epfd_db") is not None:
        yield f"No history of held links could give more than {worst['ceiling_epfd_db']:.2f} dB at the passes tried."
    if holder.get("replay") and worst["source"] == "run":
        yield (
            f"The worst instant is at t = {worst['time_s']:.2f} s, on day {worst['time_s'] // DAY_S + 1:.0f}. The "
            "result's `replay` has the run that shows it again."
        )


def _check(check: Document | None) -> Iterator[str | Table]:
    if check:
        margin = "" if check["worst_margin_db"] is None else f", worst margin {check['worst_margin_db']:+.2f} dB"
        yield f"Checked over {wording.run_span(check['run'])}: {wording.verdict(check['verdict'])}{margin}."
        for limit in check["limits"]:
            table = _limit_table(limit)
            yield replace(table, title=f"Over the life: {table.title}", detail=limit["verdict"] == "pass")
        yield from _replay(check)


def _limit_table(limit: Document, heading: str = "Simulated") -> Table:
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
    return Table(title, ("Not exceeded", "Limit", heading, "95 % interval", "Margin", "Verdict"), rows)


def _percentile_table(result: Document, heading: str) -> Table:
    rows: list[tuple[str, ...]] = [
        (f"{wording.percent(row['percent_exceeded'])} %", wording.level(row["epfd_db"]), _interval(row))
        for row in result["percentiles"]
        if row["enough_samples"]
    ]
    headings = "Exceeded for", heading, "95 % interval"
    return Table(f"epfd, {epfd_unit(result)}", headings, rows, detail=bool(result["limits"]))


def _extremes(result: Document, passes_of: str | None) -> Iterator[str]:
    if worst := result["worst_pass"]:
        highest = f"Highest epfd in {result['reference_bandwidth_khz']:g} kHz: {wording.level(result['max_epfd_db'])}"
        if passes_of:
            yield f"{highest} on the curve judged, {worst['epfd_db']:.2f} in the {passes_of}'s worst pass."
        elif worst["passes_built"]:
            yield f"{highest} in the run, {worst['epfd_db']:.2f} in the worst pass found."
        else:
            yield f"{highest}."
    if noise := result["noise"]:
        most, mean = (noise[name]["delta_t_over_t_percent"] for name in ("max", "mean"))
        yield f"ΔT/T: {most:g} % at most, {mean:g} % on average."


def _pass_table(result: Document, passes_of: str) -> Table:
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
    return Table(f"The {passes_of}'s worst passes, {epfd_unit(result)}", headings, rows, detail=True)


def _applied_table(result: Document, more: Iterable[tuple[str, str]]) -> Table:
    applied = result["applied"]
    rows: list[tuple[str, ...]] = [
        ("Samples", wording.count(result["run"]["samples"])),
        ("Victim's peak gain", f"{applied['victim_gain_dbi']:.2f} dBi"),
        ("Victim's 3 dB beamwidth", f"{applied['victim_beamwidth_deg']:.3g}°"),
        ("Elevation of its GSO satellite", wording.degrees(*applied["gso_elevation_deg"])),
    ]
    return Table("What the scenario came to", ("Quantity", "Value"), [*rows, *more], detail=True)


def _interval(row: Document) -> str:
    low_db, high_db = row["confidence_interval_db"]
    return "" if high_db is None else f"up to {high_db:.1f}" if low_db is None else f"{low_db:.1f} to {high_db:.1f}"
