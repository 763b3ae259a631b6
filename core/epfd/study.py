"""The `epfd` study, in the steps that core/study.py asks for."""

from collections.abc import Iterable
from functools import lru_cache, partial

from core.epfd import parts
from core.epfd.result import EpfdResult
from core.epfd.scenario import EpfdScenario
from core.epfd.simulation import Simulation
from core.epfd.size import check_size
from core.epfd.summary import summarise
from core.epfd.tally import Tally
from core.epfd.warnings import warnings
from core.reports.cdf_plot import cdf_plot
from core.reports.cdf_table import cdf_csv
from core.study import Part, Progress, Study
from core.types import Document


def check(scenario: EpfdScenario) -> list[str]:
    simulation = Simulation(scenario)
    check_size(simulation)
    return warnings(simulation)


def plan(scenario: EpfdScenario) -> list[Part]:
    return parts.plan(Simulation(scenario))


def run(scenario: EpfdScenario, part: Part, progress: Progress) -> Document:
    return parts.run(_shared_simulation(scenario.model_dump_json()), part, progress).document()


def combine(scenario: EpfdScenario, partials: Iterable[Document]) -> EpfdResult:
    simulation, tally = _shared_simulation(scenario.model_dump_json()), Tally()
    for document in partials:
        tally.merge(simulation, Tally.from_document(document))
    return summarise(simulation, tally)


@lru_cache(maxsize=2)
def _shared_simulation(scenario_json: str) -> Simulation:
    """The parts of one job share a simulation, so that a process builds its tables once."""
    return Simulation(EpfdScenario.model_validate_json(scenario_json))


EPFD = Study(
    scenario_type=EpfdScenario,
    result_type=EpfdResult,
    check=check,
    plan=plan,
    run=run,
    combine=combine,
    files={"cdf.csv": cdf_csv, "cdf.svg": partial(cdf_plot, "svg"), "cdf.png": partial(cdf_plot, "png")},
)
