"""What every reader of orbits says about the constellation that it made."""

from collections import Counter

from core.formats.common.conversion import counted, span
from core.models.inputs.errors import Problem
from core.types import Document

NEAR_CIRCULAR = 0.01
"""The eccentricity below which S.1503 (B5.1) takes an orbit as a circle."""
LOWEST_KM, HIGHEST_KM = 100, 30_000
_MOST_SHELLS_SHOWN = 20


def shell_summary(constellation: Document) -> list[str]:
    """The whole, then each shell: the planes of one height and inclination. The largest come first."""
    satellites, planes = Counter[tuple[float, float, float]](), Counter[tuple[float, float, float]]()
    for group in (*constellation.get("shells", ()), *constellation.get("planes", ())):
        low_km, high_km = (group.get(f"{end}_altitude_km", group.get("altitude_km")) for end in ("perigee", "apogee"))
        shell, count = (low_km, high_km, group["inclination_deg"]), group.get("planes", 1)
        planes[shell] += count
        satellites[shell] += count * (group.get("satellites_per_plane") or len(group["arguments_of_latitude_deg"]))
    ranked = satellites.most_common()
    whole = f"{counted(satellites.total(), 'satellite')} in {counted(planes.total(), 'plane')}"
    lines = [f"{whole} and {counted(len(ranked), 'shell')}."]
    for shell, count in ranked[:_MOST_SHELLS_SHOWN]:
        size = f"{counted(count, 'satellite')} in {counted(planes[shell], 'plane')}"
        lines.append(f"Shell at {span(shell[:2])} km, inclined {shell[2]:g}°: {size}.")
    if rest := ranked[_MOST_SHELLS_SHOWN:]:
        heights, count = span(km for shell, _ in rest for km in shell[:2]), sum(each for _, each in rest)
        lines.append(f"{counted(len(rest), 'smaller shell')} at {heights} km: {counted(count, 'satellite')}.")
    return lines


def not_circular(place: str, eccentricity: float) -> tuple[str, Problem]:
    """Why such an orbit is left out, and its refusal otherwise; and likewise `out_of_range`."""
    message = "The eccentricity is too high for the orbit to be taken as a circle"
    reason = f"elliptical, with an eccentricity of {NEAR_CIRCULAR} or more"
    return reason, Problem(place, message, round(eccentricity, 9), f"below {NEAR_CIRCULAR}")


def out_of_range(place: str, altitude_km: float) -> tuple[str, Problem]:
    allowed = f"{LOWEST_KM} to {HIGHEST_KM} km"
    return f"outside {allowed}", Problem(place, "The altitude is out of range", round(altitude_km, 1), allowed)


def ignored_eccentricity(eccentricity: float, place: str) -> str:
    return f"Largest eccentricity ignored: {eccentricity:.7f}".rstrip("0").rstrip(".") + f" ({place})."
