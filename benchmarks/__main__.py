"""`python -m benchmarks [SECTION ...]`"""

import argparse

import arcguard
from benchmarks import (
    aggregate,
    catalogues,
    coverage,
    drawing,
    examination,
    fixed_service,
    growth,
    hunt,
    lifetime,
    load,
    masks,
    outside,
    prices,
    questions,
    sharing,
    speed,
    workers,
)
from benchmarks.measure import machine, mega

SECTIONS = {
    "speed": speed.against_baselines,
    "corners": speed.corners,
    "growth": growth.growth,
    "workers": workers.scaling,
    "lock": workers.row_lock,
    "kernels": workers.compiling,
    "masks": masks.against_annex_1,
    "reading": masks.reading,
    "stepping": examination.stepping,
    "examination": examination.searching,
    "catalogues": catalogues.reading,
    "m1319": fixed_service.mss_example,
    "outside": outside.beside_ours,
    "sharing": sharing.false_passes,
    "repeats": sharing.repeats,
    "load": load.load,
    "drawing": drawing.drawing,
    "year": speed.year,
    "estimates": prices.estimates,
    "tables": prices.tables,
    "lifetime": lifetime.speed,
    "memory": lifetime.memory,
    "coverage": coverage.coverage,
    "hunt": hunt.false_passes,
    "questions": questions.costs,
    "grid": questions.against_a_grid,
    "aggregate": aggregate.ten_systems,
}
ON_REQUEST = {"calibrate": prices.calibrate}


def main():
    every = SECTIONS | ON_REQUEST
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(every)}; by default all but the last")
    names = parser.parse_args().sections or list(SECTIONS)
    if unknown := [name for name in names if name not in every]:
        parser.error(f"unknown section {unknown[0]}; choose from {', '.join(every)}")
    print(machine())
    arcguard.run(mega(60))  # compiles or loads the kernels
    for name in names:
        print(f"\n== {name}: {every[name].__doc__.splitlines()[0]}", flush=True)
        every[name]()


main()
