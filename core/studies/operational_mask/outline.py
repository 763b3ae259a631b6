"""What a reader is told of an `operational_mask` result."""

from core.reporting import wording
from core.reporting.outline import Outline, Picture, Table
from core.reporting.wording import epfd_unit
from core.studies.common.annex1.outline import applied_rows, simulated_facts
from core.studies.common.site.outline import site_outline
from core.studies.common.site.sky_plot import SKY
from core.types import Document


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
        *site_outline(result, [*simulated_facts(result), facts], applied_rows(result), "direct simulation"),
        *([overestimate] if excess else []),
        Picture("mask.svg", "The operational pfd mask."),
        Table(
            f"Widening the {mask['region']}, {unit}",
            ("Angle", "Highest inside", "Most left out", "Shortfall, dB"),
            rounds,
            detail=True,
        ),
        SKY,
    ]


def region_text(mask: Document) -> str:
    if not mask["boxes"]:
        return "empty" if mask["reaches_epfd_min"] else "empty, since nothing reaches epfd_min"
    inner_deg, outer_deg = mask["off_axis_deg"]
    return f"a {mask['region']}, {inner_deg:g}° to {outer_deg:g}° off axis, with {mask['boxes']} live boxes"
