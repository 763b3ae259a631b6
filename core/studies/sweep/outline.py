"""What a reader is told of a sweep."""

from core.models.inputs.paths import keys_of, path_of
from core.reporting.csv_files import csv_file
from core.reporting.outline import Outline, Picture, Table
from core.studies.common.link.outline import FIGURE_COLUMNS, figure_values, figures_table
from core.studies.common.questions.drawing import (
    MARGIN_COLUMNS,
    MARGIN_HEADINGS,
    margin_cells,
    margin_values,
    value_text,
)
from core.types import Document

_ROWS_IN_BRIEF = 40


def short_names(result: Document) -> list[str]:
    """The ends of the fields' paths, as long as it takes to tell them apart."""
    paths = [keys_of(path) for path in result["fields"]]
    for length in range(1, 8):
        names = [path_of(keys[-length:]) for keys in paths]
        if len(set(names)) == len(names) and not any(name.startswith("[") for name in names):
            return names
    return list(result["fields"])


def case_name(result: Document, case: Document, fields: slice = slice(None)) -> str:
    pairs = list(zip(short_names(result), result["fields"], strict=True))[fields]
    return ", ".join(f"{name} {value_text(case['values'][path])}" for name, path in pairs)


def sweep_outline(result: Document) -> Outline:
    cases, headings = result["cases"], (*short_names(result), *MARGIN_HEADINGS)
    rows = [(*(value_text(case["values"][path]) for path in result["fields"]), *margin_cells(case)) for case in cases]
    judged = sorted((case for case in cases if case["worst_margin_db"] is not None), key=lambda x: x["worst_margin_db"])
    notes: list[tuple[str, ...]] = [
        (case_name(result, case), text)
        for case in cases
        for text in (*filter(None, [case["error"]]), *case["warnings"])
    ]
    outline: Outline = [f"{len(cases)} cases of kind {result['base_kind']}, over {' and '.join(result['fields'])}."]
    if judged:
        ends = (f"{case['worst_margin_db']:+.2f} dB at {case_name(result, case)}" for case in (judged[0], judged[-1]))
        outline += ["The margin runs from {} to {}.".format(*ends), Picture("margins.svg", "Each case's worst margin.")]
    outline.append(Table("The cases, with margins in dB", headings, rows, detail=len(rows) > _ROWS_IN_BRIEF))
    outline += figures_table("Case", [(case_name(result, case), case.get("link")) for case in cases])
    if any(case["curve"] for case in cases):
        outline.append(Picture("cdf.svg", "The time for which each level of epfd is exceeded."))
    return [*outline, *([Table("Notes on single cases", ("Case", "Note"), notes, detail=True)] if notes else [])]


def cases_csv(result: Document) -> bytes:
    of_link = FIGURE_COLUMNS if any(case.get("link") for case in result["cases"]) else ()
    rows = (
        [
            *(case["values"][path] for path in result["fields"]),
            *margin_values(case),
            case["error"],
            case["warnings"],
            *figure_values(case.get("link"))[: len(of_link)],
        ]
        for case in result["cases"]
    )
    return csv_file([*result["fields"], *MARGIN_COLUMNS, "error", "warnings", *of_link], rows)
