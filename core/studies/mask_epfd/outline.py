"""What a reader is told of a `mask_epfd` result."""

from core.reporting.outline import Outline
from core.studies.common.site.outline import site_outline
from core.studies.common.site.sky_plot import SKY
from core.types import Document


def filed_outline(result: Document) -> Outline:
    applied = result["applied"]
    exclusion, elevation = (_span(*applied[name]) for name in ("exclusion_angle_deg", "min_elevation_deg"))
    most, duration_s = applied["max_co_frequency"], applied["min_duration_s"]
    facts = [
        f"Satellites: {applied['satellites']}. Points in the mask: {applied['mask_points']}.",
        f"At this latitude: exclusion angle {exclusion}, minimum elevation {elevation}, "
        f"Nco {'unlimited' if most is None else most}.",
    ]
    if duration_s:
        facts.append(f"Tracking time: {duration_s:g} s, in {applied['window_series']} series of windows.")
    return [*site_outline(result, facts), SKY]


def _span(least_deg: float, most_deg: float) -> str:
    return f"{least_deg:g}°" if least_deg == most_deg else f"{least_deg:g}° to {most_deg:g}°"
