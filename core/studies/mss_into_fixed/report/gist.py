"""The opening lines of an `mss_into_fixed` result."""

from core.formats.common.conversion import counted
from core.physics.units import to_db
from core.reporting import wording
from core.reporting.opening import Gist
from core.reporting.pieces import labelled
from core.studies.common.gist import fleet_of
from core.types import Document

_ADVICE = {
    "not_applicable": "Give objectives or max_fdp_percent under performance, so that there is something to judge.",
    "inconclusive": "Raise run.max_duration_s, so that the routes that are undecided run for longer.",
}
_OWN_FAULT = "The routes that fail do so without the satellites. Check their budgets, fading and objectives."


def mss_gist(scenario: Document, result: Document) -> Gist:
    routes = labelled(result["routes"])
    subject = f"{fleet_of(scenario['mss'])} into {counted(len(routes), 'route')}."
    failures = {route["outcome"] for route in routes if route["verdict"] == "fail"}
    advice = _OWN_FAULT if failures == {"fails_anyway"} else _ADVICE.get(result["verdict"], "")
    if not (judged := [route for route in routes if route["worst_margin_db"] is not None]):
        return Gist(subject, advice=advice)
    route = min(judged, key=lambda route: route["worst_margin_db"])
    if objective := next((x for x in route["objectives"] if x["margin_db"] == route["worst_margin_db"]), None):
        needed_db = objective["required_c_ni_db"]
        low_db, high_db = (
            None if db is None else db - needed_db for db in objective.get("c_ni_interval_db", [None] * 2)
        )
        point = (
            f"C/(N+I) must reach {needed_db:.2f} dB for all but {wording.percent(objective['percent_of_time'])} % of "
            f"the time, and reaches {objective['c_ni_db']:.2f} dB"
        )
    else:
        limit = route["max_fdp_percent"]
        high_db, low_db = (to_db(limit / fdp) if fdp else None for fdp in route.get("fdp_interval_percent", [None] * 2))
        point = f"the limit on FDP is {limit:g} %, and it is {route['fdp_percent']:.3g} %"
    return Gist(subject, (low_db, high_db), f"Route {route['label']}: {point}.", advice=advice)
