"""The sky from a map's worst site."""

from core.models.gso import GsoFields
from core.models.inputs.validation import validate
from core.reporting import wording
from core.studies.common.site.sky import Sky
from core.studies.common.site.sky_plot import sky_plot
from core.types import Document


def worst_sky_svg(scenario: Document, result: Document) -> bytes:
    return sky_plot(
        worst_sky(scenario, result),
        "the worst site, " * bool(result["worst_site"]) + wording.place(_shown_site(result)),
        result,
    )


def _shown_site(result: Document) -> Document:
    site: Document = result["worst_site"] or max(result["sites"], key=lambda site: site["gso_elevation_deg"])
    return site


def worst_sky(scenario: Document, result: Document) -> Sky:
    site, gso = _shown_site(result), scenario["gso"]
    given = scenario["sites"][result["sites"].index(site)] if isinstance(scenario["sites"], list) else {}
    station = gso["earth_station"] | {name: site[name] for name in ("latitude_deg", "longitude_deg")}
    longitude_deg = given.get("satellite_longitude_deg", gso["satellite_longitude_deg"])
    return Sky(validate(GsoFields, gso | {"earth_station": station, "satellite_longitude_deg": longitude_deg}), [])
