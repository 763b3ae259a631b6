"""Runs S.1503's search for the worst downlink geometry, and prices it."""

from collections.abc import Sequence

from core.engine.masks.rules import Rules
from core.engine.masks.search import Dish, Found
from core.engine.masks.shells import Shell
from core.models.masks.mask import PfdMask
from core.types import Progress

_SHELL_S, _ROW_S, _DISH_SHARE = 0.2, 1e-3, 0.15


def search(
    shell: Shell, mask: PfdMask, rules: Rules, dishes: Sequence[Dish], step_deg: float, progress: Progress
) -> list[Found | None]:
    from core.engine.fast.masks.search import PrunedSearch  # Numba is slow to import, and the API never needs it

    return PrunedSearch(shell, mask, rules, dishes, step_deg).run(progress)


def cpu_s(shell: Shell, dishes: int, step_deg: float) -> float:
    """How much can be pruned depends on the mask, so this is rough."""
    return (_SHELL_S + _ROW_S * 2 * shell.highest_deg / step_deg) * (1 + _DISH_SHARE * dishes)
