"""How CPU time and memory grow with a job's size. Each job has a process to itself."""

from benchmarks.measure import DAY_S, in_new_process, mega, show
from tests.scenarios import changed


def _cells(rings, radius_km):
    return {"ngso.earth_stations": {"layout": "hexagonal", "cell_radius_km": radius_km, "rings": rings, "reuse": 1}}


def _more_satellites(scenario):
    """The same shells with three times the planes, each with more satellites."""
    shells = [
        shell | {"planes": 3 * shell["planes"], "satellites_per_plane": round(2.28 * shell["satellites_per_plane"])}
        for shell in scenario["ngso"]["constellation"]["shells"]
    ]
    count = sum(shell["planes"] * shell["satellites_per_plane"] for shell in shells)
    return changed(scenario, {"ngso.constellation.shells": shells}), count


def growth():
    """ten times the duration, ten times the stations, 30 000 satellites"""
    base = mega(10 * DAY_S)
    base_s, base_mb, _ = in_new_process(base)
    long_s, long_mb, _ = in_new_process(mega(100 * DAY_S))
    show("100 days against 10: CPU", f"{long_s / base_s:.2f}", "11", long_s <= 11 * base_s)
    show("100 days against 10: memory", f"{long_mb / base_mb:.2f}", "1.1", long_mb <= 1.1 * base_mb)
    crowd, count = _more_satellites(base)
    peaks_mb = [long_mb]
    for label, scenario, times in (
        ("919 stations against 91, as close together: CPU", changed(base, _cells(17, 86.6)), 919 / 91),
        ("919 stations against 91, on the same ground: CPU", changed(base, _cells(17, 25.5)), 919 / 91),
        (f"{count} satellites against 4408: CPU", crowd, count / 4408),
    ):
        cpu_s, peak_mb, _ = in_new_process(scenario)
        show(label, f"{cpu_s / base_s:.2f}", f"{times:.1f}", cpu_s <= times * base_s)
        peaks_mb.append(peak_mb)
    show("Largest process", f"{max(peaks_mb):.0f} MB", "1000 MB", max(peaks_mb) < 1000)
