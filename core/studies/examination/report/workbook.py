"""The runs as a table, and the whole result as a workbook."""

from collections.abc import Iterator
from typing import Any

from core.reporting.csv_files import csv_file
from core.reporting.workbook import workbook
from core.studies.examination.report.outline import bands_text, worst_percent
from core.studies.examination.result import Geometry
from core.types import Document

_OWN = (
    *("name", "orbit_set", "direction", "table", "frequency_ghz", "reference_bandwidth_khz", "pattern", "diameter_m"),
    *("beamwidth_deg", "verdict", "worst_margin_db", "max_epfd_db"),
)
_OF_THE_LIFE = ("verdict", "worst_margin_db", "max_epfd_db")
_OF_A_SITE = ("verdict", "worst_margin_db", "worse_by_db", "latitude_deg", "longitude_deg", "satellite_longitude_deg")
_OF_A_POINT = ("percent_not_exceeded", "epfd_db", "measured_epfd_db", "margin_db", "verdict", "reason")
_TIMING = ("step_s", "duration_s", "samples")
_HEADINGS = (
    *("run", *_OWN, "worst_percent_not_exceeded"),
    *(f"lifetime_{name}" for name in _OF_THE_LIFE),
    *Geometry.model_fields,
    *(f"worst_site_{name}" for name in _OF_A_SITE),
    *(*_TIMING, "masks"),
)


def runs_csv(result: Document) -> bytes:
    return csv_file(_HEADINGS, _runs(result))


def runs_xlsx(result: Document) -> bytes:
    runs, gaps = list(enumerate(result["runs"], start=1)), result["not_examined"]
    about = [[name, result[name]] for name in ("name", "verdict", "verdict_reason", "worst_margin_db")]
    about += [
        [f"{x}_{name}", result[x][name]]
        for x in ("procedure", "lifetime")
        if result[x]
        for name in ("verdict", "worst_margin_db")
    ]
    about += [
        *map(list, sorted(result["provenance"].items())),
        *(["warning", warning] for warning in result["warnings"]),
    ]
    points = [
        [number, run["name"], method, *(point[name] for name in _OF_A_POINT)]
        for number, run in runs
        for method, check in (("S.1503" if result["procedure"] else "lifetime", run), ("lifetime", run["lifetime"]))
        for point in (check["limit"]["points"] if check else ())
    ]
    curves = [
        [number, *pair]
        for number, run in runs
        for pair in zip(run["cdf"]["epfd_db"], run["cdf"]["percent_exceeded"], strict=True)
    ]
    unexamined = [
        [x["orbit_set"], x["direction"], x["table"], bands_text(x), x["prevents_pass"], x["reason"]] for x in gaps
    ]
    return workbook(
        {
            "Summary": (("field", "value"), about),
            "Runs": (_HEADINGS, list(_runs(result))),
            "Not examined": (("orbit_set", "direction", "table", "bands", "prevents_pass", "reason"), unexamined),
            "Limit points": (("run", "name", "method", *_OF_A_POINT), points),
            "CDFs": (("run", "epfd_db", "percent_exceeded"), curves),
            "Readings": (("subject", "reading"), [[x["subject"], x["reading"]] for x in result["readings"]]),
        }
    )


def _runs(result: Document) -> Iterator[list[Any]]:
    for number, run in enumerate(result["runs"], start=1):
        yield [
            number,
            *(run[name] for name in _OWN),
            worst_percent(run),
            *((run["lifetime"] or {}).get(name) for name in _OF_THE_LIFE),
            *(run["geometry"][name] for name in Geometry.model_fields),
            *((run["worst_site"] or {}).get(name) for name in _OF_A_SITE),
            *(run[name] for name in _TIMING),
            "; ".join(run["masks"]),
        ]
