"""What a reader is told of a simulation of Annex 1."""

from collections.abc import Iterator

from core.reporting import wording
from core.types import Document

OF_A_SIMULATION = [
    "The system is simulated as in Recommendation ITU-R S.1592, Annex 1, with circular orbits. Where beams track, each "
    "link is one beam aimed at its earth station, and only the stations given are served on the victim's frequency. "
    "Beams fixed to the satellite are all on, unless they break the avoidance rule.",
    "A built pass is one that the run did not meet: the constellation is placed so that a satellite crosses the "
    "victim's beam or grazes the exclusion zone, at peak traffic.",
]


def simulated_facts(result: Document) -> Iterator[str]:
    applied = result["applied"]
    fixed = applied.get("fixed_beams")
    served = f"Fixed beams on each: {fixed}" if fixed else f"Co-frequency stations: {applied['earth_stations']}"
    yield f"Satellites: {applied['satellites']}. {served}. Method: {result['run']['method']}."
    if search := result["ring_search"]:
        yield f"Rings: {search['rings']}, of {', '.join(str(tried['rings']) for tried in search['rounds'])} tried."
    if search := result["centre_search"]:
        yield f"Worst centre: {search['east_km']:+.1f} km east, {search['north_km']:+.1f} km north of the victim."


def applied_rows(result: Document) -> Iterator[tuple[str, str]]:
    applied, links = result["applied"], result["link_statistics"]
    yield "Arc avoidance, after any correction for the cell", wording.degrees(*applied["arc_avoidance_angle_deg"])
    yield "Polarization isolation", " and ".join(f"{db:g} dB" for db in applied["polarization_isolation_db"])
    if applied["earth_stations"] and not applied["fixed_beams"]:
        yield "First non-GSO station's time with no link", f"{links['outage_percent']:.3g} %"
        yield "Its handovers an hour", f"{links['handovers_per_hour']:.1f}"
