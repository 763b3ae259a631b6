"""A result's `why` in words and tables."""

from collections.abc import Iterator

from core.reporting import wording
from core.reporting.outline import Table
from core.studies.epfd.result import Cause, Why
from core.types import Document

_SOURCES = {"main": "beams of {} aimed at or near the victim", "side": "side lobes of {}"}
_PATHS = {"main": "crossing the dish's main beam", "side": "entering the dish's side lobes"}
_MOST_CAUSES = 8


def summary(why: Why, margin_db: float | None, holds_for_life: bool) -> str:
    """Only samples of the whole life can promise that less power complies."""
    exceeded, sentences = (margin_db or 0) < 0, []
    if why.shares:
        point = f"{why.limit} at {wording.percent(round(why.percent_not_exceeded, 4))} %"
        subject = f"the excess over {point}" if exceeded else f"the epfd that comes nearest {point}"
        cause = why.shares.causes[0]
        sentences.append(
            f"{100 * cause.share:.0f} % of {subject if why.limit else 'the highest epfd'} is {_in_words(cause)}."
        )
    if why.back_off_db and holds_for_life:
        sentences.append(f"With {why.back_off_db:g} dB less power in every beam, this site would comply.")
    elif exceeded:
        sentences.append(f"This run needs at least {-(margin_db or 0):.1f} dB less power in every beam.")
    elif why.headroom_db and holds_for_life:
        sentences.append(f"This site would bear {why.headroom_db:g} dB more power in every beam.")
    return " ".join(sentences)


def _in_words(cause: Cause) -> str:
    return f"{_SOURCES[cause.satellite_lobe].format(_shell(dict(cause)))}, {_PATHS[cause.victim_lobe]}"


def _shell(fields: Document) -> str:
    return f"{fields['name']} ({fields['altitude_km']:g} km, {fields['inclination_deg']:g}°)"


def details(why: Document) -> Iterator[Table]:
    if shares := why["shares"]:
        rows: list[tuple[str, ...]] = [
            (_shell(x), f"{x['satellite_lobe']} lobe", f"{x['victim_lobe']} lobe", f"{100 * x['share']:.1f} %")
            for x in shares["causes"][:_MOST_CAUSES]
        ]
        title = (
            f"Where the epfd of {shares['from_epfd_db']:.2f} dB or more comes from, in {shares['instants']} instants"
        )
        yield Table(title, ("Shell", "Leaves by the beam's", "Enters by the dish's", "Share"), rows, detail=True)
    worst = why["worst_instant"]
    place = f"{wording.latitude(round(worst['latitude_deg'], 2))} {wording.longitude(round(worst['longitude_deg'], 2))}"
    rows = [
        ("Time and level", f"t = {worst['time_s']:.2f} s, {worst['epfd_db']:.2f} dB"),
        ("Satellite", f"number {worst['satellite']}, of {worst['shell']}, {worst['altitude_km']:.0f} km over {place}"),
        (
            "Seen from the victim",
            f"azimuth {worst['azimuth_deg']:.1f}°, elevation {worst['elevation_deg']:.1f}°, {worst['range_km']:.0f} km",
        ),
        ("From the dish's axis, and from the arc", f"{worst['off_axis_deg']:.2f}°, {worst['arc_separation_deg']:.2f}°"),
    ]
    if worst["share"] is not None:
        rows.append(("Its share of the level", f"{100 * worst['share']:.0f} %"))
        rows.append(("The victim, from the axis of its strongest beam", f"{worst['off_beam_deg']:.2f}°"))
    yield Table("The worst instant", ("Quantity", "Value"), rows, detail=True)
