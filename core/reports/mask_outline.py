"""The outlines of the two kinds of result that have a pfd mask."""

from core.reports import wording
from core.reports.epfd_outline import epfd_unit, simulated_facts, site_outline
from core.reports.outline import Outline, Picture, Table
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
    return site_outline(result, facts)


def operational_outline(result: Document) -> Outline:
    mask, unit = result["mask"], epfd_unit(result)
    facts = f"Mask: {region_text(mask)}. epfd_min: {mask['epfd_min_db']:g} {unit}."
    excess: list[tuple[str, ...]] = [
        (
            f"{wording.percent(row['percent_exceeded'])} %",
            *(wording.margin(row[f"{name}_db"]) for name in ("from_mask", "with_traffic")),
        )
        for row in result["overestimate"]
    ]
    rounds: list[tuple[str, ...]] = [
        (
            f"{row['angle_deg']:g}°",
            wording.level(row["max_epfd_db"]),
            "" if row["left_out_epfd_db"] is None else wording.level(row["left_out_epfd_db"]),
            "all" if row["shortfall_db"] is None else f"{row['shortfall_db']:.2f}",
        )
        for row in mask["rounds"]
    ]
    overestimate = Table(
        "The mask's overestimate of the direct epfd, dB", ("Exceeded for", "From the mask", "With traffic"), excess
    )
    return [
        *site_outline(result, [*simulated_facts(result), facts]),
        *([overestimate] if excess else []),
        Picture("mask.svg", "The operational pfd mask."),
        Table(
            f"Widening the {mask['region']}, {unit}",
            ("Angle", "Highest inside", "Most left out", "Shortfall, dB"),
            rounds,
            detail=True,
        ),
    ]


def region_text(mask: Document) -> str:
    if not mask["boxes"]:
        return "empty" if mask["reaches_epfd_min"] else "empty, since nothing reaches epfd_min"
    inner_deg, outer_deg = mask["off_axis_deg"]
    return f"a {mask['region']}, {inner_deg:g}° to {outer_deg:g}° off axis, with {mask['boxes']} live boxes"


def _span(least_deg: float, most_deg: float) -> str:
    return f"{least_deg:g}°" if least_deg == most_deg else f"{least_deg:g}° to {most_deg:g}°"
