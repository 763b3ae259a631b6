"""The opening lines of a sweep."""

from core.formats.common.conversion import counted
from core.reporting.opening import Gist, sentences
from core.studies.common.gist import interval_of, point_of, subject_of
from core.studies.sweep.outline import case_name
from core.types import Document


def sweep_gist(scenario: Document, result: Document) -> Gist:
    cases = result["cases"]
    subject = sentences(subject_of(scenario), f"{counted(len(cases), 'case')} of {' and '.join(result['fields'])}.")
    if not (judged := [case for case in cases if case["worst_margin_db"] is not None]):
        return Gist(subject)
    worst = min(judged, key=lambda case: case["worst_margin_db"])
    verdicts = {case["verdict"] for case in cases}
    advice = (
        "Every case complies. Sweep wider values to find where that ends."
        if verdicts == {"pass"}
        else "Solve between a case that complies and one that does not."
        if "pass" in verdicts
        else "No case is shown to comply. Sweep wider values or another field, or solve for the power."
    )
    deciding = ": ".join(filter(None, (f"The case with {case_name(result, worst)}", point_of(worst))))
    return Gist(subject, interval_of(worst), f"{deciding}.", advice=advice)
