"""What a reader is told of the victim's link."""

from collections.abc import Iterator, Sequence

from core.reporting import wording
from core.reporting.outline import Picture, Table
from core.types import Document

_ROWS_IN_BRIEF = 20
FIGURE_COLUMNS = ("throughput_loss_percent", "unavailability_percent_without", "unavailability_percent_with")
_CRITERIA = {
    "max_throughput_loss_percent": "Throughput lost, %",
    "max_unavailability_rise_points": "Rise in unavailability, points",
    "max_relative_unavailability_rise_percent": "Relative rise in unavailability, %",
}
_CHOICES = {
    "interference_fades": ("rain does not fade the interference", "rain fades the interference like the carrier"),
    "sky_noise": ("rain adds no noise", "rain adds sky noise"),
    "outage_stops_throughput": ("throughput goes on below the threshold", "nothing is carried below the threshold"),
}


def figure_values(link: Document | None) -> list[float | None]:
    if not link:
        return [None] * len(FIGURE_COLUMNS)
    return [link["throughput_loss_percent"], *(link["unavailability_percent"][side] for side in ("without", "with"))]


def figures_table(heading: str, cases: Sequence[tuple[str, Document | None]]) -> Iterator[Table]:
    """For named cases, each with its `link` if it has one."""
    if rows := [(name, *(f"{value:.4g}" for value in figure_values(link))) for name, link in cases if link]:
        headings = heading, "Throughput lost", "Unavailable without", "Unavailable with"
        yield Table("What the interference costs the link, %", headings, rows, detail=len(rows) > _ROWS_IN_BRIEF)


def choices(link: Document) -> str:
    return "; ".join(words[link["choices"][name]] for name, words in _CHOICES.items())


def link_outline(result: Document) -> Iterator[str | Table | Picture]:
    if not (link := result.get("link")):
        return
    relative = link["relative_unavailability_rise_percent"]
    rise = f"{link['unavailability_rise_points']:+.3g} points" + ("" if relative is None else f" ({relative:+.3g} %)")
    rows: list[tuple[str, ...]] = [
        (label, f"{pair['without']:.5g}", f"{pair['with']:.5g}", _span(pair["with_interval"], 5), change)
        for label, pair, change in (
            ("Unavailable, %", link["unavailability_percent"], rise),
            ("Mean bit/s/Hz", link["spectral_efficiency"], f"{0 - link['throughput_loss_percent']:+.3g} %"),
        )
    ]
    yield Table(
        "The victim's link, and the interference", ("Quantity", "Without", "With", "95 % interval", "Change"), rows
    )
    if link["criteria"]:
        headings = "Criterion", "Allowed", "Found", "95 % interval", "Margin, dB", "Verdict"
        yield Table("Your criteria for the link", headings, [_criterion_row(each) for each in link["criteria"]])
    fades = ", ".join(f"{x['attenuation_db']:.1f} dB for {x['percent_exceeded']:g} %" for x in link["rain"][1:])
    efficiency = f"your {link['modes']} modes" if link["modes"] else "ITU-R S.2131"
    yield (
        f"The link has a C/N of {link['clear_sky_c_n_db']:.2f} dB in a clear sky and a threshold of "
        f"{link['threshold_c_n_db']:g} dB. Its efficiency follows {efficiency}. "
        + (f"By ITU-R P.618 rain takes {fades}, independently of the epfd. " if fades else "It has no rain. ")
        + f"Modelling choices: {choices(link)}."
    )
    if link["criteria"]:
        yield (
            "A criterion's margin is how much stronger all the interference could be. The link and the criteria are "
            "your own, so this is no verdict under the FCC's rules or Resolution 770."
        )
    yield Picture("link.svg", "The time for which the link is below each C/(N+I), without and with the interference.")


def _criterion_row(criterion: Document) -> tuple[str, ...]:
    percent, value = criterion["percent_not_exceeded"], criterion["value"]
    return (
        _CRITERIA.get(criterion["field"]) or f"I/N for {wording.percent(percent)} % of the time, dB",
        f"{criterion['allowed']:g}",
        "no signal" if value is None else f"{value:.4g}",
        _span(criterion["interval"], 4),
        wording.margin(criterion["margin_db"]),
        criterion["verdict"],
    )


def _span(interval: Sequence[float | None], digits: int) -> str:
    low, high = interval
    if high is None or low == high:
        return ""
    return f"up to {high:.{digits}g}" if low is None else f"{low:.{digits}g} to {high:.{digits}g}"
