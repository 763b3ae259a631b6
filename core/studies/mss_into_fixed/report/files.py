"""The tables of an `mss_into_fixed` result as CSV. Routes and hops are counted from 0."""

from collections.abc import Iterator

from core.reporting.csv_files import csv_file
from core.types import Document


def mss_cdf_csv(result: Document) -> bytes:
    rows = [
        (index, place, name, *point)
        for index, route in enumerate(result["routes"])
        for place, ratios in _places(route)
        for name, cdf in ratios.items()
        if isinstance(cdf, dict)
        for point in zip(cdf["ratio_db"], cdf["percent_below"], strict=True)
    ]
    return csv_file(("route", "hop", "ratio", "ratio_db", "percent_below"), rows)


def hops_csv(result: Document) -> bytes:
    fields = [name for name, value in result["routes"][0]["hops"][0].items() if not isinstance(value, dict)]
    rows = [
        (index, route["name"], place, *(hop[name] for name in fields))
        for index, route in enumerate(result["routes"])
        for place, hop in enumerate(route["hops"])
    ]
    return csv_file(("route", "route_name", "hop", *fields), rows)


def _places(route: Document) -> Iterator[tuple[int | str, Document]]:
    yield from ((name, route[name]) for name in ("end_to_end", "available_time") if route[name])
    yield from enumerate(route["hops"])
