"""Where a scenario leaves the range that S.1560 is written for."""

from collections.abc import Iterator

from core.models.inputs.errors import refusal
from core.physics.antennas.envelopes import S465_FROM_DEG
from core.studies.heo_worst_case.result import SimulatedSeparations
from core.studies.heo_worst_case.scenario import HeoDownlink, HeoScenario
from core.studies.heo_worst_case.worst_case import inclination_allowance_deg

ASSUMED_SEPARATION_DEG = 40
BANDS_GHZ = {"downlink": (3.4, 4.8), "uplink": (5.725, 7.075)}


def scenario_warnings(scenario: HeoScenario) -> list[str]:
    """Refuses a separation that the inclination brings inside the main lobe."""
    warnings, allowance_deg = [], inclination_allowance_deg(scenario.gso_inclination_deg)
    for name, (low, high) in BANDS_GHZ.items():
        if (link := getattr(scenario, name)) and not low <= link.frequency_ghz <= high:
            warnings.append(f"{name}.frequency_ghz: S.1560 is written for the 4/6 GHz bands, here {low} to {high} GHz.")
    for path, nominal_deg in _separations(scenario):
        if nominal_deg - allowance_deg < S465_FROM_DEG:
            message = f"Less {allowance_deg:.2f}° for the GSO inclination, it is nearer the beam than S.465 reaches"
            raise refusal(path, message, nominal_deg, f"{S465_FROM_DEG + allowance_deg + 0.005:.2f} to 180")
        if nominal_deg - allowance_deg < ASSUMED_SEPARATION_DEG:
            allowed = ", after the allowance for the GSO inclination," if allowance_deg else ""
            warnings.append(
                f"{path}: The separation{allowed} is {nominal_deg - allowance_deg:.4g}°. "
                f"S.1560 assumes {ASSUMED_SEPARATION_DEG}° or more (recommends 2)."
            )
    return warnings


def simulation_warnings(link: HeoDownlink, found: SimulatedSeparations) -> Iterator[str]:
    if found.min_separation_deg is None or found.min_arc_separation_deg is None:
        yield "simulation: No active satellite ever rose above the station's horizon."
        return
    if found.min_arc_separation_deg < link.min_separation_deg:
        yield (
            f"downlink.min_separation_deg: The simulated satellites come within {found.min_arc_separation_deg:.2f}° of "
            f"the GSO arc, so {link.min_separation_deg:g}° is not the worst case of these orbits and active arcs."
        )
    if found.min_separation_deg < S465_FROM_DEG:
        yield "simulation: A satellite enters the main lobe. S.465 holds from 1° to 180°, so the peak is understated."


def _separations(scenario: HeoScenario) -> Iterator[tuple[str, float]]:
    others = ((f"other_systems[{index}].", other) for index, other in enumerate(scenario.other_systems))
    for prefix, system in (("", scenario), *others):
        for name in BANDS_GHZ:
            if emission := getattr(system, name):
                yield f"{prefix}{name}.min_separation_deg", emission.min_separation_deg
    if (link := scenario.downlink) and min(link.separations_deg, default=180) < link.min_separation_deg:
        yield "downlink.separations_deg", min(link.separations_deg)
