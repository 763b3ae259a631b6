"""The points on which S.1503 is silent, garbled or at odds with itself, each listed only where it bore on a result."""

from collections.abc import Iterator

import numpy as np

from core.engine.masks.rules import main_beam_edge_db
from core.models.masks.mask import PfdMask
from core.studies.common.schedule import HITS
from core.studies.examination.directions.downlink import Downlink
from core.studies.examination.directions.to_gso import BetweenSatellites, ToGso, Up
from core.studies.examination.result import Reading, Run
from core.studies.examination.setting import Setting

READINGS = {
    "Edition": "S.1503-4 is followed. The Bureau's software is reported to follow S.1503-2, whose search can choose "
    "another geometry.",
    "Overlapping masks": "Two masks for one transmitter and frequency are run apart, and never summed.",
    "Planes without a mask": "They are taken to be silent, and left out of the run and of its count of satellites.",
    "Exact equality (D7.1.3)": "A level that equals a limit fails at 100 % and passes elsewhere.",
    "A limit with one source": "Table 22-3 at 17.3 to 17.7 GHz, and BSS dishes under Table 22-1B there, come from "
    "one transcript of the 2024 Radio Regulations.",
    "Added precession (D4.6.2)": "It keeps its printed sign, and is that of the orbit that sets the step.",
    "Very long runs (D4.1)": "A run of over 10⁸ steps has fewer samples across the beam. Whether it has fewer tracks"
    " too is open; run.reduce_tracks chooses, and by default it does not.",
    "Dual time step (D4.7)": "It is not used: every fine step is computed.",
    "Minimum operating height": "A satellite below it transmits in no direction.",
    "Beamwidth of a dish (D4.2)": "The step takes 70 λ/D, as the Bureau's published steps need.",
    "Downlink search (D3.1.2)": "It scores against the limit for 100 % of the time, in bins that are rounded down. "
    "Every root is tried at the extreme latitudes, and the run passes through the geometry heading as in the search.",
    "Two bandwidths": "The runs of one dish in 40 kHz and 1 MHz share the geometry and the samples of the narrower. "
    "Each is rounded and judged in its own bandwidth.",
    "Sign of α (D6.4.4.1)": "It is positive for a satellite that is seen south of the arc, in both hemispheres.",
    "Azimuth and elevation (D6.4.5)": "At the satellite they follow the compass: azimuth to the east, elevation to "
    "the north.",
    "Sparse tables (C4.2)": "A mask is interpolated along c in the two rows round b, and then between them.",
    "Main beam (D5.1.4.1)": "A satellite in it counts even if the least angle between satellites removed it.",
    "Back lobes as main beam (D5.1.4.1)": "The test for the main beam is on gain alone, so a small dish's back lobes "
    "can meet it. Every satellite in them then counts, however low it is and beyond the number that may operate.",
    "Tracking time (D5.1.4.2)": "The distribution is, at each level, that of the worst series of windows.",
    "Beam at 17.3 to 18.4 GHz": "It is 4° wide, as Article 22 says against Table 8 of S.1503, with εGSO of 20°.",
    "Uplink sum (D5.2.6)": "The GSO satellite's peak gain is taken off once, and a pair that is chosen is not used "
    "again.",
    "Limits at a satellite (D5.2.6)": "A station of the grid counts as one, for however many it stands.",
    "Table 10 (D3.2.3.1)": "The spacing scales its sum by -20 log(Dg/100 km). As printed it multiplies a value in dB.",
    "Least off-axis angle (D3.2.3.3)": "Its figures were not to hand. The two edges of the orbit's band are tried, "
    "with the exclusion angle towards each.",
    "Latitudes served (D5.2.5)": "Stations outside the latitudes of the operating parameters are left out.",
    "Beamwidth of a station (D4.3)": "None is given, so the step takes twice the angle at which the mask is 3 dB down.",
    "Format A (D3.2.3.3)": "The pointings that are allowed are found at whole degrees of latitude. No real file of "
    "this format is known.",
    "Specific stations (D3.2.3.5)": "Table 10 is held at its last value beyond the beam's widest aim.",
    "Repeating tracks (D3.2.3.4)": "The uplink is run where the search for other orbits puts it too, and the worse "
    "is kept. The search along the tracks takes up to 40 typical points, and fewer steps where there are very many.",
    "Inter-satellite step (D4.4)": "Eq. (4) was damaged in our copy, and is rebuilt from its geometry.",
    "Inter-satellite aim (D3.3.3)": "For a satellite beyond the limb too, the beam points as far from the nadir as "
    "it may.",
}


def readings(setting: Setting, cases: list[int], runs: list[Run]) -> list[Reading]:
    subjects = {"Edition", *(subject for index in cases for subject, bears in _of(setting, index) if bears)}
    subjects |= {"Overlapping masks" for planning in setting.plannings if planning.has_choices}
    subjects |= {"Planes without a mask" for planning in setting.plannings if planning.has_silent_planes}
    checks = [check for run in runs for check in (run, run.lifetime) if check]
    subjects |= {"Exact equality (D7.1.3)" for check in checks if check.worst_margin_db == 0}
    assert subjects <= READINGS.keys()
    return [Reading(subject=subject, reading=reading) for subject, reading in READINGS.items() if subject in subjects]


def _of(setting: Setting, index: int) -> Iterator[tuple[str, bool]]:
    link, is_stepped = setting.links[index], not setting.over_life
    schedule, satellites = link.flight.schedule, link.system.satellites
    yield "A limit with one source", link.case.row.has_one_source
    yield "Added precession (D4.6.2)", is_stepped and schedule.added_precession_deg_s != 0
    yield "Very long runs (D4.1)", is_stepped and schedule.hits < HITS
    yield "Dual time step (D4.7)", is_stepped and schedule.hits == HITS and not isinstance(link, BetweenSatellites)
    yield "Minimum operating height", bool((satellites.least_radii_km > satellites.orbits.perigee_km + 1e-6).any())
    yield from _of_downlink(link, is_stepped) if isinstance(link, Downlink) else _to_gso(link)


def _of_downlink(link: Downlink, is_stepped: bool) -> Iterator[tuple[str, bool]]:
    parameters = link.system.parameters
    yield "Beamwidth of a dish (D4.2)", is_stepped
    yield "Downlink search (D3.1.2)", True
    yield "Two bandwidths", len(link.case.rows) > 1
    yield "Main beam (D5.1.4.1)", parameters.min_angle_at_station_deg > 0
    yield "Back lobes as main beam (D5.1.4.1)", _back_lobes_count(link)
    yield "Tracking time (D5.1.4.2)", bool(parameters.min_duration_s)
    for mask in (mask for mask in link.system.masks if isinstance(mask, PfdMask)):
        yield "Sign of α (D6.4.4.1)" if mask.type == "alpha_deltaLongitude" else "Azimuth and elevation (D6.4.5)", True
        grid = mask.grid()
        sizes, table_of_row = np.diff(grid.row_starts), np.repeat(grid.latitudes, np.diff(grid.table_starts))
        sums = np.add.reduceat(grid.c * (grid.c + 1), grid.row_starts[:-1])
        yield (
            "Sparse tables (C4.2)",
            bool((((np.diff(sizes) != 0) | (np.diff(sums) != 0)) & (np.diff(table_of_row) == 0)).any()),
        )


def _back_lobes_count(link: Downlink) -> bool:
    pattern, widest_deg = link.dish.pattern, max(angles_deg.max() for _, angles_deg in link.system.rules.zones)
    back_dbi = 0 if pattern.offset_back_lobes else pattern.gain_dbi(np.array([90.0]))[0]
    return bool(back_dbi - pattern.boresight_gain_dbi > main_beam_edge_db(pattern, np.array([widest_deg]))[0])


def _to_gso(link: ToGso) -> Iterator[tuple[str, bool]]:
    row, parameters = link.case.row, link.system.parameters
    yield "Beam at 17.3 to 18.4 GHz", row.beamwidth_deg == 4 and row.min_gso_elevation_deg == 20
    if not isinstance(link, Up):
        yield "Inter-satellite step (D4.4)", True
        yield "Inter-satellite aim (D3.3.3)", True
        return
    is_shared = parameters.max_co_frequency_at_satellite is not None or bool(parameters.min_angle_at_satellite_deg)
    yield "Uplink sum (D5.2.6)", True
    yield "Limits at a satellite (D5.2.6)", is_shared
    yield "Table 10 (D3.2.3.1)", not link.senders.specific
    yield "Specific stations (D3.2.3.5)", bool(link.senders.specific)
    yield "Latitudes served (D5.2.5)", (parameters.min_latitude_deg, parameters.max_latitude_deg) != (-90, 90)
    yield "Repeating tracks (D3.2.3.4)", bool(link.system.repeat_s)
    for mask in link.masks:
        yield "Format A (D3.2.3.3)" if mask.format == "A" else "Least off-axis angle (D3.2.3.3)", True
        yield "Beamwidth of a station (D4.3)", not mask.beamwidth_deg
