"""What the opening lines say of an examination."""

from core.formats.common.conversion import counted
from core.reporting.opening import Gist
from core.studies.common.gist import deciding_point, fleet_of, interval_of
from core.studies.examination.report.outline import DIRECTIONS, gap_text
from core.types import Document


def examination_gist(scenario: Document, result: Document) -> Gist:
    sets, runs = scenario["filing"]["orbit_sets"] if "filing" in scenario else [scenario], result["runs"]
    fleet = counted(len(sets), "orbit set") if sets[1:] else fleet_of(sets[0]["ngso"])
    subject, barring = (
        f"{fleet}, in {counted(len(runs), 'run')}.",
        [x for x in result["not_examined"] if x["prevents_pass"]],
    )
    if not runs:
        return Gist(subject)
    worst, advice = runs[0], ""
    point = deciding_point({"verdict": worst["verdict"], "limits": [worst["limit"]]})
    if result["verdict"] == "fail" and worst["direction"] == "down":
        advice = "worst.json is that run as a scenario of kind mask_epfd, to look into or to try another mask in."
    elif result["verdict"] == "fail":
        advice = "Lowering the masks of that run by more than its margin would bring it under the limit."
    elif barring:
        advice = f"Give what is missing. {gap_text(barring[0])}"
    elif result["verdict"] == "inconclusive":
        advice = "Use S.1503's own step, duration and search, and raise run.max_cpu_s if the life is undecided."
    elif any(run["direction"] == "down" and not run["worst_site"] for run in runs):
        advice = "The limits hold at every site. Set run.worst_site to look for a worse one than S.1503's."
    deciding = point and f"{DIRECTIONS[worst['direction']]}, {point}"
    return Gist(subject, interval_of(worst), deciding, advice=advice)
