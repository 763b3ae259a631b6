"""Warnings about the victim, its limits and its sky, which every study of epfd gives."""

from collections.abc import Iterator

import numpy as np

from core.engine.common.timing import fine_step_s
from core.limits.article22 import named_regions
from core.limits.regions import possible_regions
from core.models.antennas.choices import ReferenceDish
from core.models.strays import find_strays
from core.physics.constants import EARTH_RADIUS_KM, YEAR_S
from core.reporting import wording
from core.studies.common.site.setting import SiteSetting, VictimSetting
from core.types import Ints

USUAL_PFD_DB = (-175, -115)
"""On a beam's axis, in 40 kHz. Published Ku- and Ka-band systems lie between about -136 and -130."""


def victim_warnings(site: SiteSetting) -> Iterator[str]:
    yield from _short_life(site)
    yield from station_warnings(site)
    yield from _strays(site)


def station_warnings(site: VictimSetting) -> Iterator[str]:
    """Those that hold whatever is in the sky."""
    for check in (_unit_slips, _dish, _region, _limits):
        yield from check(site)
    yield from site.link.warnings() if site.link else ()


def short_table(path: str, points: list[tuple[float, float]]) -> Iterator[str]:
    last_deg, last_dbi = points[-1]
    if last_deg < 180:
        yield f"{path}.points: the table stops at {last_deg:g}°; its last gain, {last_dbi:g} dBi, is held to 180°."


def _unit_slips(site: VictimSetting) -> Iterator[str]:
    scenario, station = site.scenario, site.gso.earth_station
    if scenario.frequency_ghz > 100:
        yield f"frequency_ghz: {scenario.frequency_ghz:g} GHz is far above the satellite bands. Is it in MHz?"
    if not 1 < scenario.reference_bandwidth_khz < 4000:
        yield (
            f"reference_bandwidth_khz: {scenario.reference_bandwidth_khz:g} kHz is unusual; "
            "Article 22 uses 4, 40 and 1000 kHz. Is it in Hz or MHz?"
        )
    if station.antenna.diameter_m >= 30:
        yield f"gso.earth_station.antenna.diameter_m: {station.antenna.diameter_m:g} m is very large. Is it in cm?"
    if station.noise_temperature_k is not None and station.noise_temperature_k < 30:
        yield f"gso.earth_station.noise_temperature_k: {station.noise_temperature_k:g} K is very cold. Is it in dBK?"


def _dish(site: VictimSetting) -> Iterator[str]:
    dish, frequency_ghz = site.gso.earth_station.antenna, site.scenario.frequency_ghz
    if dish.pattern == "table":
        yield from short_table("gso.earth_station.antenna", dish.points)
    if dish.pattern == "S.1428" and not 10.7 <= frequency_ghz <= 30:
        yield f"gso.earth_station.antenna.pattern: S.1428 is defined for 10.7 to 30 GHz, not {frequency_ghz:g} GHz."


def _region(site: VictimSetting) -> Iterator[str]:
    station = site.gso.earth_station
    if station.itu_region is None:
        return
    if station.itu_region not in (regions := possible_regions(station.latitude_deg, station.longitude_deg)):
        yield (
            f"gso.earth_station.itu_region: is {station.itu_region}, but latitude {station.latitude_deg:g}, longitude "
            f"{station.longitude_deg:g} lies in Region {' or '.join(map(str, regions))} (RR Nos. 5.2 to 5.9). "
            f"The limits of Region {station.itu_region} are applied. Check it, and the signs of the position."
        )


def _strays(site: SiteSetting) -> Iterator[str]:
    orbits = site.orbits
    if orbits.eccentricity.any():  # an ellipse is designed, and no straggler of a catalogue
        return
    altitudes_km = orbits.radius_km - EARTH_RADIUS_KM
    strays = find_strays(altitudes_km)

    def named(these: Ints, side: str) -> str:
        first = f"satellite {these[0]} (counted from 0) at {altitudes_km[these[0]]:.0f} km"
        return f"{first} is far {side}" if len(these) == 1 else f"{first} and {len(these) - 1} more are far {side}"

    if len(strays.low):
        rest, elevation_deg = orbits[np.delete(np.arange(len(orbits)), strays.low)], site.gso.elevation_range_deg()[1]
        ratio = fine_step_s(rest, elevation_deg, 1) / fine_step_s(orbits, elevation_deg, 1)
        yield (
            f"ngso.constellation: {named(strays.low, 'below')} the other {len(rest)}, which begin at "
            f"{strays.lowest_km:.0f} km. The lowest sets the step, which must be about {ratio:.1f} times shorter than "
            "they need. min_altitude_km beside a catalogue's file leaves out satellites that do not transmit."
        )
    if len(strays.high):
        yield (
            f"ngso.constellation: {named(strays.high, 'above')} the other {len(orbits) - len(strays.high)}, which end "
            f"at {strays.highest_km:.0f} km. The highest sets how far beams reach, and can lengthen the run and change "
            "which limits apply. max_altitude_km beside a catalogue's file leaves out satellites that do not transmit."
        )


def _limits(site: VictimSetting) -> Iterator[str]:
    selection, dish = site.limits, site.gso.earth_station.antenna
    for table, regions in selection.assumed_regions.items():
        yield (
            f"gso.earth_station.itu_region: not given, so Table {table} is applied, although at this frequency "
            f"it holds only in {named_regions(regions)}."
        )
    if site.scenario.limits != "auto":
        yield from (f"limits: Table {table} is not applied. {reason}" for table, reason in selection.skipped.items())
    for table, pattern in {limit.table: limit.reference_pattern for limit in selection.limits}.items():
        if pattern is not None and not (isinstance(dish, ReferenceDish) and dish.pattern == pattern):
            yield (
                f"gso.earth_station.antenna.pattern: Table {table} is defined for the {pattern} pattern; "
                f"here it is compared with the epfd into a different one ({dish.pattern})."
            )


def _short_life(site: SiteSetting) -> Iterator[str]:
    if (life_s := site.options.life_s) < YEAR_S:
        yield (
            f"run.life_s: a life of {wording.duration(life_s)} can miss passes that slow drift brings later. Is it "
            "in years or days?"
        )
