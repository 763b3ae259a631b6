"""The tables of an `srs_sharing` result as CSV."""

from typing import NamedTuple

from core.reporting.csv_files import csv_file
from core.types import Document

_ROUTE_FIELDS = ("name", "latitude_deg", "longitude_deg", "fdp_percent", "max_i_n_db")


class Exceedance(NamedTuple):
    name: str
    title: str
    quantity: str
    share_of: str
    levels: list[float]
    percents: list[float]
    limit: tuple[float, float | None]
    """A level, and the percentage for which it may be exceeded; None for never."""
    highest: float | None = None
    """In the whole life, where that was searched."""


def deployments(result: Document) -> dict[str, Document]:
    fixed = result["fixed_service"] or {}
    return {name: fixed[name] for name in ("gso", "non_gso") if fixed.get(name)}


def exceedances(result: Document) -> list[Exceedance]:
    words = {"gso": ("Fixed service, GSO", "Stations"), "non_gso": ("Fixed service, non-GSO", "Time")}
    curves = []
    for name, found in deployments(result).items():
        (title, share_of), cdf = words[name], (found["cdf"]["i_n_db"], found["cdf"]["percent_exceeded"])
        limit = found["i_n_limit_db"], found.get("stations_limit_percent")
        searched = any(route.get("ceiling_i_n_db") is not None for route in found["routes"])
        highest = found["max_i_n_db"] if searched else None
        curves.append(Exceedance(name, title, "I/N, dB", share_of, *cdf, limit, highest))
    if users := result["relay_users"]:
        cdf = users["cdf"]["interference_dbw_hz"], users["cdf"]["percent_exceeded"]
        limit = users["protection_dbw_hz"], users["max_percent"]
        curves.append(Exceedance("relay_users", "Research station", "I0, dB(W/Hz)", "Receiving time", *cdf, limit))
    return curves


def srs_cdf_csv(result: Document) -> bytes:
    rows = [
        (curve.name, curve.quantity, *point)
        for curve in exceedances(result)
        for point in zip(curve.levels, curve.percents, strict=True)
    ]
    return csv_file(("curve", "quantity", "level", "percent_exceeded"), rows)


def srs_routes_csv(result: Document) -> bytes:
    rows = [
        (name, index, *(route[field] for field in _ROUTE_FIELDS))
        for name, found in deployments(result).items()
        for index, route in enumerate(found["routes"])
    ]
    return csv_file(("deployment", "route", *_ROUTE_FIELDS), rows)
