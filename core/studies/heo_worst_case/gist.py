"""The opening lines of a `heo_worst_case` result."""

from core.formats.common.conversion import counted
from core.reporting.opening import Gist
from core.types import Document


def heo_gist(scenario: Document, result: Document) -> Gist:
    links = [
        f"{counted(link['count'], noun)} at {link['frequency_ghz']:g} GHz, {link['min_separation_deg']:g}° off the arc"
        for link, noun in ((result["downlink"], "satellite"), (result["uplink"], "earth station"))
        if link
    ]
    others = len(scenario["other_systems"])
    subject = "; ".join(links) + (f"; {counted(others, 'other system')}." if others else ".")
    return Gist(subject, deciding=f"The threshold of {result['threshold_percent']:g} % on ΔT/T.")
