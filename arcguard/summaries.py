"""Each kind of result, summed up for the terminal."""

from rich import box
from rich.table import Table
from rich.text import Text

from arcguard.terminal import out
from core.reports import wording
from core.types import Document

_COLOURS = {"pass": "green", "fail": "bold red", "inconclusive": "yellow", "not_applicable": "yellow"}
_ENDINGS = {
    "fixed": "",
    "decided": "; every point is decided",
    "cap": "; it reached its cap",
    "undecidable": "; more time cannot decide it",
}
_SITES_SHOWN = 10


def show_result(result: Document) -> None:
    if result["name"]:
        out.print(result["name"], style="bold")
    if show := {"epfd": _show_epfd, "epfd_map": _show_map}.get(result["kind"]):
        show(result)
    margin = "" if result.get("worst_margin_db") is None else f", worst margin {result['worst_margin_db']:+.2f} dB"
    out.print(Text.assemble("\nVerdict: ", (wording.verdict(result["verdict"]), _COLOURS[result["verdict"]]), margin))
    out.print(result["verdict_reason"])


def _show_epfd(result: Document) -> None:
    run, applied = result["run"], result["applied"]
    counts = f"Satellites: {applied['satellites']}. Co-frequency stations: {applied['earth_stations']}."
    out.print(f"{counts} Method: {run['method']}.")
    if search := result["ring_search"]:
        out.print(f"Rings: {search['rings']}, of {', '.join(str(tried['rings']) for tried in search['rounds'])} tried.")
    if search := result["centre_search"]:
        out.print(f"Worst centre: {search['east_km']:+.1f} km east, {search['north_km']:+.1f} km north of the victim.")
    out.print(f"Run: {wording.duration(run['duration_s'])} in steps of {run['step_s']:.3g} s{_ENDINGS[run['ended']]}.")
    for limit in result["limits"]:
        _show_limit(limit)
    if not result["limits"]:
        _show_percentiles(result)
    out.print()
    for skipped in result["skipped_limits"] if result["limits"] else []:
        out.print(f"Table {skipped['table']} is not applied. {skipped['reason']}")
    if worst := result["worst_pass"]:
        levels = f"{_level(result['max_epfd_db'])} in the run, {worst['epfd_db']:.2f} in the worst pass found"
        out.print(f"Highest epfd in {result['reference_bandwidth_khz']:g} kHz: {levels}")
    if noise := result["noise"]:
        highest, mean = (noise[name]["delta_t_over_t_percent"] for name in ("max", "mean"))
        out.print(f"ΔT/T: {highest:g} % at most, {mean:g} % on average")


def _show_limit(limit: Document) -> None:
    out.print(
        f"\n{limit['id']} ({limit['kind'].replace('_', ' ')}), dB(W/m²) in {limit['reference_bandwidth_khz']:g} kHz"
    )
    table = _table("Not exceeded", "Limit", "Simulated", "95 % interval", "Margin", "Verdict")
    labelled = [("", point) for point in limit["points"]]
    labelled += [("curve ", limit["worst_on_curve"])] if limit["worst_on_curve"] else []
    for label, point in labelled:
        table.add_row(
            f"{label}{wording.percent(round(point['percent_not_exceeded'], 4 if label else 8))} %",
            f"{point['epfd_db']:.2f}",
            _level(point["measured_epfd_db"]),
            _interval(point),
            _margin(point["margin_db"]),
            _verdict(point),
        )
    out.print(table)


def _show_percentiles(result: Document) -> None:
    out.print(f"\nepfd, dB(W/m²) in {result['reference_bandwidth_khz']:g} kHz")
    table = _table("Exceeded for", "Simulated", "95 % interval")
    for row in result["percentiles"]:
        if row["enough_samples"]:
            table.add_row(f"{wording.percent(row['percent_exceeded'])} %", _level(row["epfd_db"]), _interval(row))
    out.print(table)


def _show_map(result: Document) -> None:
    heard = [site for site in result["sites"] if site["max_epfd_db"] is not None]
    heard.sort(key=lambda site: (site["worst_margin_db"] is None, site["worst_margin_db"] or 0, -site["max_epfd_db"]))
    out.print(f"\nThe worst of {len(result['sites'])} sites, dB(W/m²) in {result['reference_bandwidth_khz']:g} kHz")
    table = _table("Site", "Highest epfd", "Worst pass", "Margin", "Verdict")
    for site in heard[:_SITES_SHOWN]:
        levels = _level(site["max_epfd_db"]), _level(site["worst_pass_epfd_db"])
        table.add_row(Text(wording.place(site)), *levels, _margin(site["worst_margin_db"]), _verdict(site))
    out.print(table)


def _table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        table.add_column(heading, justify="left" if heading in ("Verdict", "Site") else "right")
    return table


def _level(level_db: float | None) -> str:
    return "no signal" if level_db is None else f"{level_db:.2f}"


def _interval(row: Document) -> str:
    low_db, high_db = row["confidence_interval_db"]
    return "" if high_db is None else f"up to {high_db:.1f}" if low_db is None else f"{low_db:.1f} to {high_db:.1f}"


def _margin(margin_db: float | None) -> str:
    return "" if margin_db is None else f"{margin_db:+.2f}"


def _verdict(row: Document) -> Text:
    return Text(row["verdict"].replace("_", " "), _COLOURS[row["verdict"]])
