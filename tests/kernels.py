"""Compiles the kernels once, so that the test processes do not each do it."""

from concurrent.futures import ProcessPoolExecutor

import arcguard
from tests.mask_scenarios import filed, flat
from tests.scenarios import small


def run_each(scenarios):
    for scenario in scenarios:
        arcguard.run(scenario, workers=1)


if __name__ == "__main__":
    simulated = [small({"kind": "operational_mask", "run.duration_s": 60, "mask.epfd_min_db": 0})]
    held = small({"ngso.tracking.selection": "longest_dwell", "run": {"max_cpu_s": 0.1}})
    masked = [filed(flat(-150), {"operating_parameters.min_duration_s": 10})]
    quick = {"duration_s": 60, "search_step_deg": 10, "diameters_m": [1], "max_cpu_s": 0.1}
    masked.append(arcguard.example("examination") | {"run": quick})
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(run_each, [simulated, [*masked, held]]))
