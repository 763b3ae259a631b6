"""What a reader is told of an `aggregate_epfd` result."""

from collections.abc import Iterator
from dataclasses import replace

from core.reporting import wording
from core.reporting.opening import Gist
from core.reporting.outline import Outline, Picture, Table
from core.studies.common.gist import usual_gist
from core.studies.common.site.assumptions import OF_A_VICTIM
from core.studies.common.site.outline import judged_outline
from core.types import Document

ASSUMPTIONS = [
    "This is a study. The ITU has agreed no method for computing the aggregate, or for sharing out an excess.",
    "Each system keeps its own orbits, power and rules, and is run as a job of kind epfd or mask_epfd would "
    "run it over its life. Their powers are then added. A bare distribution is taken as given, at any "
    "site, and as independent of every other system.",
    "Convolution takes the systems as independent, which fails if their tracks or busy hours keep in step. On one "
    "clock the answer holds for the phases given at t = 0.",
    "The tables of Resolution 76 are transcriptions, and 1B and 1C rest on a single one. That their lines bind "
    "between the points, as in Article 22, is unconfirmed. The truncation follows S.1588 at second hand.",
    *OF_A_VICTIM,
]
_FORMS = {"beams": "beams", "mask": "filed mask", "distribution": "bare curve"}
_ENDINGS = {"cap": "; it reached its cap", "undecidable": "; more samples cannot decide it"}


def aggregate_gist(scenario: Document, result: Document) -> Gist:
    usual, systems = usual_gist(scenario, result), result["systems"]
    if not result["excess"]:
        return usual
    largest = max(systems, key=lambda system: system["share_of_excess"])
    each = "Each system passes alone. " * all(system["single_entry_verdict"] == "pass" for system in systems)
    share = f"{largest['name']} has the largest share of the excess, {100 * largest['share_of_excess']:.0f} %."
    return replace(usual, why=f"{each}{share} This is a study, by {result['method']}.")


def aggregate_outline(result: Document) -> Outline:
    count = len(result["systems"])
    return [
        Picture(
            "cdf.svg", "The time for which each level of epfd is exceeded: each system, their sum, and the limits."
        ),
        f"This is a study of {count} system{'s' * (count > 1)} by {result['method']}. The ITU has agreed no method.",
        *_run(result["run"]),
        *_maximum(result),
        *_excess(result),
        _system_table(result),
        *judged_outline(result, "Sum"),
    ]


def _run(run: Document | None) -> Iterator[str]:
    if run:
        known = f"; levels are known to ±{db:g} dB" if (db := run["sampling"]["precision_db"]) else ""
        yield f"Run: {wording.run_span(run)}{_ENDINGS.get(run['ended'], '')}{known}."


def _maximum(result: Document) -> Iterator[str]:
    maximum = result["maximum"]
    full, truncated = (wording.level(maximum[f"{name}_epfd_db"]) for name in ("full", "truncated"))
    highest = f"Highest epfd in {result['reference_bandwidth_khz']:g} kHz"
    if maximum["used"] == "truncated":
        yield (
            f"{highest}: {full} in full, with every peak at once; {truncated} truncated at "
            f"{maximum['truncation_percent']:g} % of the time. The verdict uses the truncated maximum."
        )
    else:
        yield f"{highest}: {full}. Nothing is truncated, so the verdict uses the full maximum."


def _excess(result: Document) -> Iterator[str]:
    if excess := result["excess"]:
        point = f"{excess['limit']} at {wording.percent(round(excess['percent_not_exceeded'], 4))} %"
        yield f"The excess is greatest over {point}. Shares are of the power above {excess['epfd_db']:.2f} dB."
    if result["common_back_off_db"]:
        yield f"With {result['common_back_off_db']:g} dB less from every system, this site would comply."


def _system_table(result: Document) -> Table:
    def back_off(cut_db: float | None) -> str:
        return ("not enough" if result["common_back_off_db"] else "") if cut_db is None else f"{cut_db:.2f}"

    rows: list[tuple[str, ...]] = [
        (
            wording.shortened(system["name"], 60),
            _FORMS[system["form"]],
            wording.level(system["max_epfd_db"]),
            "" if system["share_of_excess"] is None else f"{100 * system['share_of_excess']:.1f} %",
            back_off(system["sole_back_off_db"]),
            wording.margin(system["single_entry_margin_db"]),
            system["single_entry_verdict"],
        )
        for system in result["systems"]
    ]
    headings = "System", "Given as", "Highest", "Share of excess", "Sole back-off", "Margin alone", "Verdict"
    return Table("Each system, in dB. The margin and verdict are its own, to the single-entry limit", headings, rows)
