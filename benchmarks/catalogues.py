"""Reading made-up catalogues of up to ten times Starlink's size."""

import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import NamedTemporaryFile

import numpy as np
import psutil
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

from benchmarks.measure import peak_mb, show, timed
from core.formats.common.options import Options
from core.formats.convert import convert
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import InputError

STARLINK = 10_926
_SLACK = 1.3
_KEYWORDS = (
    "NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"
)


def _rows(count, climbing):
    """In five shells, but for the share that is climbing. Their heights are evenly spaced, the worst for grouping."""
    random = np.random.default_rng(0)
    shell = random.integers(5, size=count)
    motion = np.array([15.28, 15.34, 15.35, 15.31, 14.98])[shell] + random.normal(0, 2e-4, count)
    motion[: int(climbing * count)] = np.linspace(15.4, 15.9, int(climbing * count))
    tilt, (node, anomaly) = np.array([43, 53.16, 97.28, 53.16, 70])[shell], random.uniform(0, 360, (2, count))
    return [
        (
            k + 1,
            "2026-08-18T00:00:00",
            round(motion[k], 8),
            1e-4,
            tilt[k],
            round(node[k], 4),
            0,
            round(anomaly[k], 4),
            0,
        )
        for k in range(count)
    ]


def _csv(rows):
    return "\n".join([_KEYWORDS, *(",".join(map(str, row)) for row in rows)])


def _json(rows):
    return json.dumps([dict(zip(_KEYWORDS.split(","), row, strict=True)) for row in rows])


def _tles(rows):
    lines = []
    for number, _, motion, e, tilt, node, _, anomaly, _ in rows:
        satellite = Satrec()
        angles = np.radians([0, tilt, anomaly]).tolist()
        satellite.sgp4init(WGS72, "i", number, 27_989, 0, 0, 0, e, *angles, motion * np.pi / 720, np.radians(node))
        lines += export_tle(satellite)
    return "\n".join(lines)


def _read(file):
    try:
        return convert(file, "constellation", Options(min_altitude_km=300)).summary[0]
    except InputError as error:
        return f"Refused: {error}"


def _measured(path):
    before_mb = peak_mb(psutil.Process())
    with Path(path).open("rb") as file:
        done = timed(_read, file)
    return done.value, done.cpu_s, peak_mb(psutil.Process()) - before_mb


def _cost(text):
    """The outcome, the CPU seconds, and the MB that the reading adds to a new process's peak."""
    with NamedTemporaryFile("w") as file, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        file.write(text)
        file.flush()
        return pool.submit(_measured, file.name).result()


def reading():
    """catalogues of nine and ten times Starlink's size, against one of its size"""
    for label, write, climbing in (
        ("OMM as CSV", _csv, 0.07),
        ("OMM as JSON", _json, 0.07),
        ("TLEs", _tles, 0.07),
        ("CSV, all climbing", _csv, 1),
    ):
        _, base_s, base_mb = _cost(write(_rows(STARLINK, climbing)))
        show(f"{label}, {STARLINK} satellites", f"{base_s:.2f} s, {base_mb:.0f} MB")
        for times in (9, 10):
            outcome, cpu_s, added_mb = _cost(write(_rows(times * STARLINK, climbing)))
            ratios, most = (cpu_s / base_s, added_mb / base_mb), _SLACK * times
            assert outcome.startswith("Refused") == (times * STARLINK > MAX_SATELLITES), outcome
            what = "refused" if outcome.startswith("Refused") else "read"
            show(
                f"  {times} times, {what}: CPU, memory",
                "{:.1f}, {:.1f}".format(*ratios),
                f"{most:.1f}",
                max(ratios) <= most,
            )
