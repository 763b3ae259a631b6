"""The opening lines of an `srs_sharing` result."""

from collections.abc import Iterator

from core.reporting.opening import Gist
from core.reporting.pieces import labelled
from core.studies.srs_sharing.scenario import PARTS
from core.types import Document


def srs_gist(scenario: Document, result: Document) -> Gist:
    parts = ", ".join(name.replace("_", " ") for name in PARTS if result[name])
    least = (text for margin_db, text in _margins(result) if abs(margin_db - result["worst_margin_db"]) < 0.002)
    deciding = "" if result["worst_margin_db"] is None else next(least, "")
    return Gist(f"Parts: {parts}.", deciding=deciding)


def _margins(result: Document) -> Iterator[tuple[float, str]]:
    """Those of which `worst_margin_db` is the least."""
    for link in labelled((result["link_budget"] or {}).get("links", ())):
        yield link["margin_db"], f"The Eb/N0 of {link['required_eb_n0_db']:.2f} dB that link {link['label']} needs."
    for each in labelled((result["pfd_compliance"] or {}).get("satellites", ())):
        yield each["worst_margin_db"], f"The pfd mask at {each['worst_arrival_deg']:g}°, for {each['label']}."
    for case in labelled(result["relay_protection"] or ()):
        yield case["margin_db"], f"The relay's {case['protection_dbw_khz']:g} dB(W/kHz), in case {case['label']}."
    if (users := result["relay_users"]) and users["margin_db"] is not None:
        yield users["margin_db"], f"{users['protection_dbw_hz']:g} dB(W/Hz) for {users['max_percent']:g} % of the time."
    if (moving := (result["fixed_service"] or {}).get("non_gso")) and moving["max_i_n_db"] is not None:
        yield moving["i_n_limit_db"] - moving["max_i_n_db"], f"The I/N of {moving['i_n_limit_db']:+g} dB at a relay."
