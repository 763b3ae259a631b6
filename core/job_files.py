"""The files of a finished job. Each is made on request, from the scenario and the result alone."""

from collections.abc import Callable
from functools import cache

from core.epfd.scenario import VictimFields
from core.registry import STUDIES, parse_scenario
from core.reports.bundle import bundle_zip
from core.reports.outline import Picture
from core.reports.report import report_html
from core.reports.sky import sky_of
from core.reports.sky_plot import sky_plot
from core.types import Document

_SKY = Picture(
    "sky.svg", "The victim's sky, laid out as a map: the zenith is at the centre and the horizon at the rim."
)
_REPORT, _BUNDLE = "report.html", "bundle.zip"
_MEDIA_TYPES = {
    "csv": "text/csv",
    "geojson": "application/geo+json",
    "html": "text/html",
    "png": "image/png",
    "svg": "image/svg+xml",
    "xml": "application/xml",
    "zip": "application/zip",
}


def names(kind: str) -> list[str]:
    return [*STUDIES[kind].files, *(picture.file for picture in _skies(kind)), _REPORT, _BUNDLE]


def media_type(name: str) -> str:
    return _MEDIA_TYPES[name.rpartition(".")[2]]


def make(name: str, scenario: Document, result: Document) -> bytes:
    return maker(scenario, result)(name)


def maker(scenario: Document, result: Document) -> Callable[[str], bytes]:
    """Gives a file by its name, and draws each picture only once, however many files hold it."""
    kind = scenario["kind"]
    study = STUDIES[kind]

    @cache
    def file(name: str) -> bytes:
        if name == _BUNDLE:
            return bundle_zip(scenario, result, {each: file(each) for each in names(kind) if each != _BUNDLE})
        if name == _REPORT:
            return report_html(study.scenario_type, scenario, result, [*study.outline(result), *_skies(kind)], file)
        if name == _SKY.file:
            sky = sky_of(scenario, result, lambda: study.estimate(parse_scenario(scenario)).duration_s)
            return sky_plot("svg", sky, result)
        return study.files[name](result)

    return file


def _skies(kind: str) -> list[Picture]:
    return [_SKY] if issubclass(STUDIES[kind].scenario_type, VictimFields) else []
