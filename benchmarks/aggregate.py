"""What ten systems cost together, against their ten single runs."""

import arcguard
from benchmarks.measure import show, timed
from core.studies import examples
from tests.scenarios import changed


def ten_systems():
    """CPU time of an aggregate of ten systems that fails, with every share and back-off, over that of their own jobs"""
    base, shell = examples.scenario("sweep")["base"], "ngso.constellation.shells.0"
    base["gso"]["earth_station"]["antenna"]["diameter_m"] = 1.2
    singles = [
        changed(base, {f"{shell}.altitude_km": 700 + 70 * at, f"{shell}.inclination_deg": 45 + 4 * at})
        for at in range(10)
    ]
    systems = [{"name": f"System {at}", "ngso": each["ngso"]} for at, each in enumerate(singles)]
    scenario = {
        "kind": "aggregate_epfd",
        "frequency_ghz": base["frequency_ghz"],
        "gso": base["gso"],
        "systems": systems,
    }
    arcguard.run(changed(base, {"run.max_cpu_s": 0.1}), workers=1)  # loads the kernels
    alone_s = sum(timed(arcguard.run, each, workers=1).cpu_s for each in singles)
    show("Ten single runs", f"{alone_s:.1f} s")
    levels_db = []
    for combine in ("convolution", "joint"):
        job = timed(arcguard.run, scenario | {"combine": combine}, workers=1)
        label = f"By {combine}: {job.value['verdict']}, {job.value['worst_margin_db']:+.2f} dB"
        show(label, f"{job.cpu_s / alone_s:.2f}", "1.1", job.cpu_s <= 1.1 * alone_s)
        levels_db.append([row["epfd_db"] for row in job.value["percentiles"]])
    apart_db = max(abs(one - other) for one, other in zip(*levels_db, strict=True))
    show("The two methods differ, at any percentile, by at most", f"{apart_db:.2f} dB")
