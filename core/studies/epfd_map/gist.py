"""The opening lines of a map."""

from core.formats.common.conversion import counted
from core.reporting import wording
from core.reporting.opening import Gist
from core.studies.common.gist import interval_of, point_of, subject_of
from core.types import Document


def map_gist(scenario: Document, result: Document) -> Gist:
    dish, site = scenario["gso"]["earth_station"]["antenna"], result["worst_site"]
    subject = subject_of(scenario, f"a {dish['diameter_m']:g} m dish at {counted(len(result['sites']), 'site')}")
    if not (site and site["worst_limit"]):
        return Gist(subject)
    return Gist(
        subject,
        interval_of(site),
        f"{point_of(site)}, at {wording.place(site)}.",
        advice="Run the worst site as kind epfd, which says what causes its epfd.",
    )
