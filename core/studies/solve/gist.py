"""The opening lines of a solve."""

from core.reporting.opening import Gist, sentences
from core.studies.common.gist import interval_of, point_of, subject_of
from core.studies.common.questions.drawing import value_text
from core.types import Document


def solve_gist(scenario: Document, result: Document) -> Gist:
    span = f"The field is {result['field']}, from {value_text(scenario['low'])} to {value_text(scenario['high'])}."
    subject = sentences(subject_of(scenario, "dishes anywhere" if "base" in scenario["base"] else None), span)
    if not result["found"]:
        return Gist(subject, advice="Widen the range from low to high, or solve for another field.")
    point = next((point_of(trial) for trial in result["trials"] if trial["value"] == result["value"]), "")
    why = f"Of {len(result['trials'])} values tried, it is the nearest to failing whose whole interval complies."
    advice = "Run the solved design, solved.json, for its own report."
    if result["failing_side"] is None:
        advice = "Widen the range from low to high, to find where compliance ends."
    elif "gso" in scenario["base"]:
        advice += " It complies only where it was tried, so find its worst site too."
    return Gist(subject, interval_of(result), point and f"{point}.", why, advice)
