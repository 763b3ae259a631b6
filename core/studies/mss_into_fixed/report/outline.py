"""The outline of an `mss_into_fixed` result."""

from core.reporting import wording
from core.reporting.outline import Outline, Picture
from core.reporting.pieces import Row, by_row, labelled
from core.studies.common.sharing.facts import from_to, spread_of
from core.types import Document

OUTCOMES = {
    "fails_only_with_interference": "fails only with interference",
    "fails_anyway": "fails anyway",
    "undecided": "undecided",
    "meets": "meets",
    "no_objective": "no objective",
}
"""In the order in which routes are worth showing."""
_ROUTE, _VERDICT, _OUTCOME = ("Route", "label", ""), ("Verdict", "verdict", ""), ("Outcome", "said", "")
_ROUTES: list[Row] = [_ROUTE, ("FDP, %", "fdp_percent", ".3g"), ("Margin, dB", "worst_margin_db", "+.2f")]
_OBJECTIVES: list[Row] = [
    _ROUTE,
    ("Objective", "name", ""),
    ("For, %", "percent_of_time", "g"),
    ("Of time", "time", ""),
    ("Needs, dB", "required_c_ni_db", ".2f"),
    ("C/N, dB", "c_n_db", ".2f"),
    ("C/(N+I), dB", "c_ni_db", ".2f"),
    ("Its 95 % interval", "interval", ""),
    _VERDICT,
    _OUTCOME,
]
_HOPS: list[Row] = [
    _ROUTE,
    ("Hop", "hop", "d"),
    ("Length, km", "length_km", ".1f"),
    ("Azimuth, °", "azimuth_deg", ".1f"),
    ("C, dBW", "carrier_dbw", ".1f"),
    ("N, dBW", "noise_dbw", ".1f"),
    ("p0, %", "occurrence_percent", ".3g"),
    ("Highest I/N, dB", "max_i_n_db", "+.1f"),
    ("FDP, %", "fdp_percent", ".3g"),
]
_SETTLING: list[Row] = [
    _ROUTE,
    ("Simulated", "length", ""),
    ("FDP, %", "fdp_percent", ".3g"),
    ("Its 95 % interval", "interval", ""),
    ("Known to within, dB", "uncertainty_db", ".2f"),
    ("Second half moved C/(N+I), dB", "level_change_db", ".2f"),
    ("FDP half way, %", "first_half_fdp_percent", ".3g"),
    ("Settled", "answer", ""),
    ("Unavailable, %", "unavailable_percent", ".3g"),
]


def worst_first(result: Document) -> list[Document]:
    def mildness(route: Document) -> tuple[int, float]:
        margin_db = route["worst_margin_db"]
        return list(OUTCOMES).index(route["outcome"]), -route["fdp_percent"] if margin_db is None else margin_db

    return sorted(labelled(result["routes"]), key=mildness)


def mss_outline(result: Document) -> Outline:
    routes: list[Document] = [x | {"said": _said(x, x.get("fdp_reason"))} for x in labelled(result["routes"])]
    objectives = [
        each
        | {"label": route["label"], "said": _said(each, each["reason"])}
        | {"interval": _interval(each, "c_ni_interval_db", ".2f")}
        for route in routes
        for each in route["objectives"]
    ]
    hops = [hop | {"label": x["label"], "hop": place} for x in routes for place, hop in enumerate(x["hops"])]
    settling = [
        {**x, "uncertainty_db": None, **x["settling"], "length": wording.duration(x["run"]["duration_s"])}
        | {
            "answer": "yes" if x["settling"]["settled"] else "no",
            "interval": _interval(x, "fdp_interval_percent", ".3g"),
        }
        for x in routes
    ]
    runs = sorted((route["run"] for route in routes), key=lambda run: run["duration_s"])
    which = "Each route has" if runs[0]["duration_s"] > 0.99 * runs[-1]["duration_s"] else "The shortest run has"
    return [
        f"Satellites: {result['satellites']}, each with {result['beams']} beams. Routes: {len(routes)}, with "
        f"{len(hops)} hops in all. Interference in steps of {result['interference_step_s']:g} s, with a polarization "
        f"advantage of {result['polarization_advantage_db']:g} dB inside both main beams. {which} "
        f"{spread_of(runs[0])}.",
        by_row("Routes", [*_ROUTES, _VERDICT, _OUTCOME], routes),
        Picture("cdf.svg", "The worst route end to end. A curve meets an objective if it passes below its mark."),
        *[Picture("routes.svg", "C/N and C/(N+I) on the worst routes.")] * (len(routes) > 1),
        *_sweep(result, routes),
        *[by_row("Objectives", _OBJECTIVES, objectives, detail=True)] * bool(objectives),
        by_row("Hops", _HOPS, hops, detail=True),
        by_row("How well the run knows the life", _SETTLING, settling, detail=True),
    ]


def _said(judged: Document, reason: str | None) -> str:
    return ". ".join(filter(None, [OUTCOMES[judged["outcome"]], reason]))


def _interval(holder: Document, field: str, form: str) -> str:
    """Results of the first release have none."""
    return from_to(holder[field], form, "") if field in holder else ""


def _sweep(result: Document, routes: list[Document]) -> Outline:
    if not (sweep := result["azimuth_sweep"]):
        return []
    if not sweep["worst_fdp_percent"]:
        worst = "It hears nothing at any azimuth."
    else:
        worst = (
            f"Its worst azimuth is {sweep['worst_azimuth_deg']:.1f}°, with an FDP of {sweep['worst_fdp_percent']:.3g} %"
        )
        worst += f" (95 %: {known})." if (known := _interval(sweep, "worst_fdp_interval_percent", ".3g")) else "."
    return [
        f"Hop {sweep['hop']} of {routes[sweep['route']]['label']} points at {sweep['own_azimuth_deg']:.1f}°. {worst}",
        Picture("azimuth.svg", "FDP against the azimuth of that receiver."),
    ]
