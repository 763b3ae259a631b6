"""Makes a study's estimate and result tell what was assumed or left out when its scenario's files were read."""

from collections.abc import Iterable
from dataclasses import replace

from core.models.inputs.from_files import fields_named
from core.studies.common.interface import Estimate, Part, Result, S, Scenario, Study
from core.types import Document


def telling_of_files(study: Study[S]) -> Study[S]:
    def estimate(scenario: S) -> Estimate:
        found = study.estimate(scenario)
        return found.model_copy(update={"warnings": _with_those_of_files(scenario, found.warnings)})

    def combine(scenario: S, partials: Iterable[Document]) -> Result | list[Part]:
        if not isinstance(outcome := study.combine(scenario, partials), Result):
            return outcome
        left_out = [group for _, groups in fields_named("left_out", scenario) for group in groups]
        warnings = _with_those_of_files(scenario, outcome.warnings)
        return outcome.model_copy(update={"warnings": warnings, "left_out": left_out})

    return replace(study, estimate=estimate, combine=combine)


def _with_those_of_files(scenario: Scenario, warnings: list[str]) -> list[str]:
    of_files = [f"{path}: {text}" for path, texts in fields_named("file_warnings", scenario) for text in texts]
    return of_files + [warning for warning in warnings if warning not in of_files]
