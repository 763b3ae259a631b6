"""Runs the fast method while it surveys regions of the victim's sky, or gathers the pfd in one."""

from collections.abc import Sequence

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.fast.beams.engine import Fast
from core.engine.fast.common import sky
from core.engine.fast.common.records import BLOCK, PIECE, STATION, GainTable, Output, Records, filled
from core.engine.fast.masks.gathering import NO_BOX, NO_ROOM, REGION, WATCH, Watcher, watch
from core.engine.masks.boxes import Boxes

_FIRST_SLOTS = 2**17


class Observations:
    """What is seen during one part. `regions_deg` are pairs of least and greatest off-axis angle."""

    def __init__(self, regions_deg: Sequence[tuple[float, float]], levels: tuple[float, float] | None = None) -> None:
        """With the weakest and the strong epfd of `WATCH` it surveys the regions; without, it gathers pfd in one."""
        (weakest, strong), gathers = levels or (0, 0), levels is None
        inner, outer = sky.chord(np.array(regions_deg, np.float64)).T
        self.regions = filled(REGION, len(inner), {"inner": inner, "outer": outer, "least_share": 1})
        self.watch = filled(WATCH, 1, {"weakest": weakest, "strong": strong, "gathers": gathers})
        self._earlier: list[Boxes] = []
        self._start_table(_FIRST_SLOTS if gathers else 8)

    def start(self, simulation: Simulation) -> Fast:
        return _Watched(simulation, self)

    def boxes(self) -> Boxes:
        used = self.keys != NO_BOX
        return Boxes.highest([*self._earlier, Boxes.from_pfd(self.keys[used], self.peaks[used])])

    def grow(self) -> None:
        self._earlier = [self.boxes()]
        self._start_table(4 * len(self.keys))

    def _start_table(self, slots: int) -> None:
        self.keys, self.peaks, self.watch["boxes"] = np.full(slots, NO_BOX), np.zeros(slots), 0


class _Watched(Fast):
    def __init__(self, simulation: Simulation, seen: Observations) -> None:
        super().__init__(simulation)
        self._seen, self._busy = seen, self.model._replace(rules=self.model.rules.copy())
        self._victim = filled(STATION, 1, sky.places(simulation.victim_km[None]))
        rules, peak_share = self._busy.rules, max(simulation.system.traffic.power_shares)
        rules["traffic"], rules["has_traffic"] = peak_share, peak_share < 1
        if seen.watch["gathers"]:
            pieces = filled(PIECE, 2, {"chord": [0, np.inf], "gain": 1, "span": 2})
            everywhere = GainTable(pieces, np.zeros_like(self.model.victim_gain.cells))
            self._busy, rules["offset_back_lobes"] = self._busy._replace(victim_gain=everywhere), False

    def _simulate(self, plan: Records, output: Output) -> int:
        work, seen, links_before = self.work, self._seen, self.work.links.copy()
        own = work._replace(
            block=np.zeros(1, BLOCK), segments=np.zeros_like(work.segments), unfinished=np.zeros_like(work.unfinished)
        )
        scratch = np.zeros(self.block_steps), np.zeros((4, self.block_steps))
        while True:
            watcher = Watcher(seen.watch, self._victim, seen.regions, self._busy, own, *scratch, seen.keys, seen.peaks)
            room = watch(self.model, work, plan, output, watcher)
            if room != NO_ROOM:
                return room
            seen.grow()
            work.links[:] = links_before
