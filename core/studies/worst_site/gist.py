"""The opening lines of a search for the worst site."""

from dataclasses import replace

from core.reporting.opening import Gist
from core.studies.common.gist import subject_of, usual_gist
from core.types import Document


def search_gist(scenario: Document, result: Document) -> Gist:
    """It is that of the worst site, from which a pass needs no further search."""
    there = usual_gist(result["worst"]["scenario"], result["confirmation"])
    return replace(there, subject=subject_of(scenario, f"dishes at {result['search']['places']} places"))
