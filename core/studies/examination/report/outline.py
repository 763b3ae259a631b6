"""What a reader is told of an examination."""

from collections.abc import Iterator
from typing import Any

from core.reporting import wording
from core.reporting.outline import Outline, Picture, Table
from core.types import Document

DIRECTIONS = {"down": "Downlink", "up": "Uplink", "inter_satellite": "Inter-satellite"}
_SHORT = {"down": "Down,", "up": "Up,", "inter_satellite": "Inter-sat.,"}
MOST_PANELS = 48


def examination_outline(result: Document) -> Outline:
    runs, procedure, life = result["runs"], result["procedure"], result["lifetime"]
    answers = [f"By S.1503's own procedure: {_judged(procedure)}."] if procedure else []
    answers.append(f"Over the whole life, at the same geometries, by our own sampling: {_judged(life)}.")
    readings: list[tuple[str, ...]] = [(each["subject"], each["reading"]) for each in result["readings"]]
    more = f" The {MOST_PANELS} worst are drawn; runs.xlsx has every curve." * (len(runs) > MOST_PANELS)
    pictures: Outline = [
        Picture("cdfs.svg", f"The time for which each level of epfd is exceeded in each run, with its limit.{more}"),
        Picture("map.svg", "The worst-case geometries, by the numbers of their runs."),
    ]
    return [
        *answers,
        *([_runs_table(runs, procedure is not None)] if runs else []),
        *_gaps(result["not_examined"]),
        *_site_searches(runs),
        *([*pictures, _geometry_table(runs), _timing_table(runs)] if runs else []),
        Table(
            "Where S.1503 is unclear: the readings that bore on this result",
            ("Subject", "Reading"),
            readings,
            detail=True,
        ),
    ]


def gap_text(gap: Document) -> str:
    where = [
        gap["orbit_set"],
        DIRECTIONS[gap["direction"]].lower(),
        gap["table"] and f"Table {gap['table']}",
        bands_text(gap),
    ]
    text = ", ".join(filter(None, where))
    return f"{text[0].upper()}{text[1:]}. {gap['reason']}"


def bands_text(gap: Document) -> str:
    return " and ".join(f"{low:g} to {high:g}" for low, high in gap["bands_ghz"]) + " GHz" * bool(gap["bands_ghz"])


def worst_percent(check: Document) -> float | None:
    """The point of the limit that has the least margin."""
    points = [point for point in check["limit"]["points"] if point["margin_db"] is not None]
    return min(reversed(points), key=lambda point: point["margin_db"])["percent_not_exceeded"] if points else None


def without_tables(scenario: Any) -> Any:
    """An e.i.r.p. mask's tables are left to scenario.json, as a pfd mask's are."""
    if isinstance(scenario, list):
        return [without_tables(item) for item in scenario]
    if not isinstance(scenario, dict):
        return scenario
    return {
        name: without_tables(x) for name, x in scenario.items() if not (name == "tables" and "transmitter" in scenario)
    }


def _judged(judged: Document) -> str:
    margin = "" if judged["worst_margin_db"] is None else f", worst margin {judged['worst_margin_db']:+.2f} dB"
    return wording.verdict(judged["verdict"]) + margin


def _percent(percent: float | None) -> str:
    return "" if percent is None else f"{wording.percent(percent)} %"


def _runs_table(runs: list[Document], has_check: bool) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            str(number),
            f"{_SHORT[run['direction']]} {run['name']}",
            f"{run['frequency_ghz']:.5g}",
            wording.level(run["max_epfd_db"]),
            wording.margin(run["worst_margin_db"]),
            _percent(worst_percent(run)),
            run["verdict"],
            *((wording.margin(run["lifetime"]["worst_margin_db"]), run["lifetime"]["verdict"]) if has_check else ()),
        )
        for number, run in enumerate(runs, start=1)
    ]
    headings = (
        "No.",
        "Run",
        "GHz",
        "Highest",
        "Margin",
        "At",
        "Verdict",
        *(("Life", "Verdict") * has_check),
    )
    return Table(
        "The runs, worst first. Highest epfd in dB(W/m²) in the limit's bandwidth; margins in dB", headings, rows
    )


def _gaps(gaps: list[Document]) -> Iterator[Table]:
    if gaps:
        rows: list[tuple[str, ...]] = [(gap_text(gap), "yes" if gap["prevents_pass"] else "no") for gap in gaps]
        yield Table("Not examined", ("What, and why", "Prevents a pass"), rows)


def _site_searches(runs: list[Document]) -> Iterator[str | Table]:
    rows: list[tuple[str, ...]] = [
        (
            str(number),
            _aimed(run["geometry"]),
            wording.margin((run["lifetime"] or run)["worst_margin_db"]),
            _aimed(site),
            wording.margin(site["worst_margin_db"]),
            _percent(site["worst_percent_not_exceeded"]),
            wording.margin(site["worse_by_db"]),
            site["verdict"],
        )
        for number, run in enumerate(runs, start=1)
        if (site := run["worst_site"])
    ]
    if rows:
        headings = "No.", "S.1503's site", "Margin", "Our site", "Margin", "At", "Worse by", "Verdict"
        yield Table("Our own search beside S.1503's, both over the life", headings, rows)
    elif any(run["direction"] == "down" for run in runs):
        yield (
            "S.1503 chooses each geometry by the peak of one satellite alone, so another site may be worse at other "
            "percentages. run.worst_site looks for it."
        )


def _aimed(place: Document) -> str:
    return f"{_place(place)}, to {wording.longitude(round(place['satellite_longitude_deg'], 2))}"


def _place(place: Document, start: str = "") -> str:
    latitude_deg, longitude_deg = place[f"{start}latitude_deg"], place[f"{start}longitude_deg"]
    return (
        ""
        if latitude_deg is None
        else f"{wording.latitude(round(latitude_deg, 2))} {wording.longitude(round(longitude_deg, 2))}"
    )


def _geometry_table(runs: list[Document]) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            str(number),
            _place(place := run["geometry"]),
            wording.longitude(round(place["satellite_longitude_deg"], 2)),
            f"{place['gso_elevation_deg']:.1f}",
            _place(place, "ngso_") or (f"{place['stations']} stations" if place["stations"] is not None else ""),
            "" if place["alpha_deg"] is None else f"{place['alpha_deg']:+.2f}",
            "" if place["single_epfd_db"] is None else wording.level(place["single_epfd_db"]),
            place["clause"],
        )
        for number, run in enumerate(runs, start=1)
    ]
    headings = "No.", "Dish, or aim", "GSO satellite", "Its elevation, °", "Non-GSO", "α, °", "One alone", "Clause"
    return Table("The worst-case geometries", headings, rows, detail=True)


def _timing_table(runs: list[Document]) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            str(number),
            "; ".join(run["masks"]),
            f"{run['step_s']:.4g}",
            wording.duration(run["duration_s"]),
            wording.count(run["samples"]),
        )
        for number, run in enumerate(runs, start=1)
    ]
    return Table("What each run came to", ("No.", "Masks", "Step, s", "Span", "Samples"), rows, detail=True)
