"""The margin of a mask over the life, for the studies that ask for many."""

from collections.abc import Sequence
from functools import partial

from core.limits.article22 import reference_diameters_m
from core.studies.common.life import margins
from core.studies.common.margins import Aim, Answer, Ground, Margins
from core.studies.mask_epfd.scenario import MaskEpfdScenario
from core.studies.mask_epfd.setting import MaskSetting
from core.types import Progress, within


def _is_enough(setting: MaskSetting) -> bool:
    return setting.samples_life and bool(setting.limits.limits)


def _cost_s(scenario: MaskEpfdScenario, aim: Aim) -> tuple[float, float] | None:
    setting = MaskSetting(scenario)
    return margins.cost_s(setting, aim) if _is_enough(setting) else None


def _find(scenarios: Sequence[MaskEpfdScenario], aim: Aim, progress: Progress) -> list[Answer | None]:
    answers: list[Answer | None] = []
    for done, setting in enumerate(map(MaskSetting, scenarios)):
        report = partial(within, progress, done, len(scenarios))
        found = margins.listen([margins.Listener(setting)], aim, report) if _is_enough(setting) else None
        answers.append(found[0] if found else None)
    return answers


def _ground(scenario: MaskEpfdScenario) -> Ground:
    setting = MaskSetting(scenario)
    return Ground(setting.is_alike_at_every_longitude, [], reference_diameters_m(setting.protected))


MARGINS = Margins((), _cost_s, _find, _ground)
