"""How often a run finds a stronger pass than the smallest search builds."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.measure import DAY_S, show
from benchmarks.systems import lasting, varied
from core.engine.common.stretches import Stretch
from core.engine.runs import parts, worst_pass
from core.physics.units import to_db
from tests.scenarios import changed, simulation

_SYSTEMS = 200


def _shortfall(seed):
    """Whether links are held, the run's days, and the dB by which its strongest sample exceeds the built passes."""
    draw = random.Random(seed)
    scenario = varied(draw, "fast")
    changes = {"run.step_s": "auto", "ngso.tracking.arc_avoidance.angle_deg": draw.choice([0, 0, 5, 10, 18])}
    if draw.random() < 0.5:
        centre = {"latitude_deg": 40 + draw.uniform(-1, 1), "longitude_deg": 10 + draw.uniform(-1, 1)}
        changes["ngso.earth_stations.centre"] = centre
    model = simulation(lasting(changed(scenario, changes), 3))
    built = worst_pass.search(model, 0, 300, True, lambda _: None).worst
    events = parts.run(model, Stretch.whole(0, model.timing.samples), lambda _: None).events
    short_db = to_db(events[0].epfd / built.epfd) if events else 0
    return model.tracking.holds_links, model.timing.duration_s / DAY_S, short_db


def built_against_runs():
    """the strongest sample of a run over the strongest built pass, on random systems"""
    with ThreadPoolExecutor(2) as pool:
        held, days, short_db = np.array(list(pool.map(_shortfall, range(_SYSTEMS)))).T
    show("Median length of the runs", f"{np.median(days):.0f} days")
    for label, own_db in (("not held", short_db[held == 0]), ("held", short_db[held == 1])):
        counts = ", ".join(str(np.count_nonzero(own_db > db)) for db in (0.3, 1, 3))
        show(f"Links {label}, of {len(own_db)}: over 0.3, 1, 3 dB; most", f"{counts}; {own_db.max():.1f} dB")
