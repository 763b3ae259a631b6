"""Warnings about a scenario that is legal but may not be what was meant. Each begins with the field it concerns."""

import math
from collections.abc import Iterator

import numpy as np

from core.engine.beams.avoidance import section_angle_rad
from core.engine.beams.simulation import Simulation
from core.models.antennas.choices import NamedBeam, SatelliteTable
from core.models.constellation import CircularOrbit
from core.models.stations import HexagonalCells
from core.physics.arc import visible_half_arc_rad
from core.physics.constants import DAY_S, EARTH_RADIUS_KM
from core.physics.geometry import angle_deg
from core.physics.units import from_db, to_db
from core.studies.common.annex1.setting import Setting
from core.studies.common.site.warnings import USUAL_PFD_DB, short_table, victim_warnings

_ODD_GAIN_DB = 4
"""Real beams lie within about 2 dB of the usual gain for their width. Half the width is 6 dB from it."""


def warnings(setting: Setting) -> list[str]:
    simulation = setting.simulation
    checks = (_orbit_slips, _power, _antennas, _fixed_beams if simulation.footprints else _stations)
    return [*victim_warnings(setting), *(warning for check in checks for warning in check(simulation)), *_run(setting)]


def _orbit_slips(simulation: Simulation) -> Iterator[str]:
    constellation = simulation.system.constellation
    groups: list[CircularOrbit] = [*constellation.shells, *constellation.planes]
    if slip := next((g for g in groups if 200 < g.altitude_km - EARTH_RADIUS_KM < 1600), None):
        yield (
            f"ngso.constellation: altitude_km {slip.altitude_km:g} could be the radius of a low orbit, "
            f"{slip.altitude_km - EARTH_RADIUS_KM:.0f} km up. It is taken as height above the surface."
        )
    if slip := next((g for g in groups if 0.5 < g.inclination_deg < 1.8), None):
        yield (
            f"ngso.constellation: inclination_deg {slip.inclination_deg:g} is unusual. "
            f"Is it in radians ({math.degrees(slip.inclination_deg):.1f}°)?"
        )


def _power(simulation: Simulation) -> Iterator[str]:
    altitudes_km = simulation.shells.radius_km - EARTH_RADIUS_KM
    eirp_w = simulation.power.transmit_w(altitudes_km) * from_db(simulation.satellite_pattern.boresight_gain_dbi)
    pfd = np.max(eirp_w / (4 * np.pi * (1e3 * altitudes_km) ** 2))
    pfd_db = to_db(pfd * 40 / simulation.victim.reference_bandwidth_khz)
    filed_khz = simulation.system.power.reference_bandwidth_khz
    if not USUAL_PFD_DB[0] <= pfd_db <= USUAL_PFD_DB[1]:
        yield (
            f"ngso.power: a beam at nadir gives a pfd of {pfd_db:.1f} dB(W/m²) in 40 kHz, "
            f"far {'above' if pfd_db > USUAL_PFD_DB[1] else 'below'} real systems (about -135). "
            + (
                "Check that the level is in dBW, and its reference_bandwidth_khz."
                if filed_khz
                else "Check that the power is in dBW per hertz at the antenna's input, and that gains are in dBi."
            )
        )
    if filed_khz not in (None, 0.001, 1, 4, 40, 1000):
        yield f"ngso.power.reference_bandwidth_khz: {filed_khz:g} kHz is unusual; filings use 4, 40 and 1000 kHz."
    bandwidth_mhz = simulation.system.power.bandwidth_mhz
    if bandwidth_mhz is not None and bandwidth_mhz > 5000:
        yield f"ngso.power.bandwidth_mhz: {bandwidth_mhz:g} MHz is wider than any satellite band. Is it in kHz or Hz?"
    traffic = simulation.system.traffic
    if traffic.hourly != traffic.power_shares:
        yield f"ngso.traffic.hourly: has no effect with {traffic.access}; power stays at its peak (S.1592 §5.3)."


def _antennas(simulation: Simulation) -> Iterator[str]:
    beam = simulation.system.antenna
    if isinstance(beam, SatelliteTable):
        yield from short_table("ngso.antenna", beam.points)
    if isinstance(beam, SatelliteTable) and max(gain_dbi for _, gain_dbi in beam.points) <= 0:
        yield "ngso.antenna.points: no gain is above 0 dBi. Gains are taken as dBi, not as relative to the peak."
    if isinstance(beam, NamedBeam):
        ratio = float(simulation.footprints.beams.axis_ratio.mean()) if simulation.footprints else 1
        usual_dbi = 44.5 - to_db(beam.beamwidth_deg**2 * ratio)
        if abs(excess_db := beam.peak_gain_dbi - usual_dbi) > _ODD_GAIN_DB:
            halved = f" Is {beam.beamwidth_deg:g}° the half angle, of a beam {2 * beam.beamwidth_deg:g}° wide?"
            yield (
                f"ngso.antenna: a beam {beam.beamwidth_deg:g}° wide usually has about {usual_dbi:.0f} dBi, "
                f"not {beam.peak_gain_dbi:g}. beamwidth_deg is the full 3 dB width, in degrees."
                + (halved if -12 < excess_db < 0 else "")
            )


def _fixed_beams(simulation: Simulation) -> Iterator[str]:
    avoidance = simulation.tracking.arc_avoidance
    if simulation.system.earth_stations:
        yield "ngso.earth_stations: have no effect with satellite_fixed beams, which are on wherever avoidance allows."
    if simulation.tracking.max_beams_per_satellite:
        yield "ngso.tracking.max_beams_per_satellite: has no effect with satellite_fixed beams; all listed are on."
    if avoidance.angle_deg and avoidance.measured_at == "cell_centre":
        yield (
            "ngso.tracking.arc_avoidance.measured_at: a fixed beam is switched off for its centre alone, so it can "
            'cover the victim while its satellite is nearer the arc. "whole_cell" protects its -3 dB footprint.'
        )


def _stations(simulation: Simulation) -> Iterator[str]:
    layout, avoidance = simulation.cells, simulation.tracking.arc_avoidance
    stations = simulation.stations
    nearest_km = EARTH_RADIUS_KM * math.radians(angle_deg(stations.position_km, simulation.victim_km).min())
    if nearest_km > max(1000, 2 * simulation.cell_radius_km):
        yield (
            f"ngso.earth_stations: the nearest is {nearest_km:.0f} km from the victim, so no beam points near it. "
            "Check the signs and the order of latitude and longitude."
        )
    if avoidance.angle_deg == 0:
        return
    if isinstance(layout, HexagonalCells) and layout.centre == "victim" and avoidance.measured_at == "cell_centre":
        yield (
            'ngso.earth_stations.centre: "victim" with cell_centre avoidance puts the victim where it is best '
            'protected. Elsewhere in the cell it can see far stronger passes; centre "worst" finds where.'
        )
    if avoidance.measured_at == "cell_edge":
        _, unsolved = section_angle_rad(
            stations.latitude_deg, simulation.shells, simulation.cell_radius_km, avoidance.angle_deg
        )
        if count := int(unsolved.any(axis=1).sum()):
            yield (
                f"ngso.tracking.arc_avoidance.measured_at: at the latitudes of {count} of the stations the section "
                "along the ground track (S.1592 Fig. 5) has no solution; the meridian section is used there."
            )
    if avoidance.depends_on_cell and (count := int((visible_half_arc_rad(stations.position_km) == 0).sum())):
        yield (
            f"ngso.tracking.arc_avoidance.measured_at: {count} of the stations see no GSO arc, "
            "so no part of their cells is protected."
        )


def _run(setting: Setting) -> Iterator[str]:
    timing, simulation = setting.timing, setting.simulation
    if timing.too_coarse:
        yield f"run.{'hits' if setting.scenario.run.step_s == 'auto' else 'step_s'}: {coarse_step(simulation)}"
    if setting.samples_life or setting.options.start_s is not None:
        return
    shortfall_s = timing.duration_s + timing.step_s
    if timing.repeat_s is not None and shortfall_s < timing.repeat_s:
        yield (
            f"run.duration_s: the ground track repeats after {timing.repeat_s:.0f} s, and S.1592 §5.6 asks for "
            "at least one repeat."
        )
    elif shortfall_s < simulation.shells.period_s.max():
        yield "run.duration_s: the run is shorter than one orbit, so it shows little of the constellation."
    if shortfall_s < DAY_S and len(set(simulation.system.traffic.power_shares)) > 1:
        yield "run.duration_s: the run is shorter than a day, so it sees only part of the traffic curve."


def coarse_step(simulation: Simulation) -> str:
    timing = simulation.timing
    return (
        f"The step of {timing.step_s:.4g} s is longer than the {timing.longest_step_s:.4g} s that S.1592 eq. (34) "
        "allows, so peaks may be missed and no point can pass."
    )
