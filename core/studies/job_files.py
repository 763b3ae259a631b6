"""The files of a finished job. Each is made from the scenario and the result alone."""

from collections.abc import Callable

from core.formats.references import scenarios_in
from core.reporting.bundle import bundle_zip
from core.reporting.outline import Picture
from core.reporting.report import report_html
from core.studies.answers import JobAnswer, follow_ups, opening_lines
from core.studies.common.link.files import LINK_FILES
from core.studies.registry import STUDIES
from core.types import Document

_REPORT, _BUNDLE = "report.html", "bundle.zip"
_MEDIA_TYPES = {
    "csv": "text/csv",
    "geojson": "application/geo+json",
    "html": "text/html",
    "json": "application/json",
    "png": "image/png",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "zip": "application/zip",
}


def names(kind: str, result: Document | None = None) -> list[str]:
    """Those that every job of this kind has; and given its result, those of its link."""
    study = STUDIES[kind]
    has_link = result and study.link_holder and study.link_holder(result).get("link")
    return [*study.files, *study.scenario_files, *(LINK_FILES if has_link else ()), _REPORT, _BUNDLE]


def possible_names(kind: str) -> list[str]:
    return [*names(kind), *(LINK_FILES if STUDIES[kind].link_holder else ())]


def answer_of(scenario: Document, result: Document) -> JobAnswer:
    pictures = (item.file for item in STUDIES[result["kind"]].outline(result) if isinstance(item, Picture))
    return JobAnswer(
        verdict=result["verdict"],
        lines=opening_lines(scenario, result),
        picture=next(pictures, None),
        files=names(result["kind"], result),
        follow_ups=list(follow_ups(scenario, result)),
    )


def media_type(name: str) -> str:
    return _MEDIA_TYPES[name.rpartition(".")[2]]


def make(name: str, scenario: Document, result: Document) -> bytes:
    return maker(scenario, result)(name)


def maker(scenario: Document, result: Document, made: dict[str, bytes] | None = None) -> Callable[[str], bytes]:
    """Gives a file by its name. It takes from `made` and adds to it, so each picture is drawn only once."""
    kind, made = scenario["kind"], {} if made is None else made
    study = STUDIES[kind]

    def file(name: str) -> bytes:
        if name not in made:
            made[name] = draw(name)
        return made[name]

    def draw(name: str) -> bytes:
        if name == _BUNDLE:
            return bundle_zip(scenario, result, {each: file(each) for each in names(kind, result) if each != _BUNDLE})
        if name == _REPORT:
            inputs = study.used_inputs(scenario)
            assumed = (line for _, each in scenarios_in(scenario) for line in STUDIES[each["kind"]].assumptions)
            lines, outline = opening_lines(scenario, result), study.outline(result)
            return report_html(inputs, result, lines, outline, list(dict.fromkeys(assumed)), file)
        if name in LINK_FILES and study.link_holder:
            return LINK_FILES[name](study.link_holder(result))
        if name in study.scenario_files:
            return study.scenario_files[name](scenario, result)
        return study.files[name](result)

    return file
