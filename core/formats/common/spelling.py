"""Names that are nearly, but not quite, ones that a reader knows. To pass over one could change a number."""

import difflib
import re
from collections.abc import Iterable

_NEAR, _SHORTEST = 0.84, 4


def squashed(name: str) -> str:
    """refBW_kHz and ref_bw_khz are both refbwkhz."""
    return re.sub(r"[\W_]+", "", name[:200].casefold())


def nearly(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one is a slip of the hand from, if any."""
    spellings = {squashed(each): each for each in known if len(squashed(each)) >= _SHORTEST}
    return next((spellings[each] for each in difflib.get_close_matches(squashed(name), spellings, 1, _NEAR)), None)
