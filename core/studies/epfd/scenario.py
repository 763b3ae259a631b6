"""The scenario of kind `epfd`."""

from typing import Literal

from core.models.gso import GsoNetwork
from core.studies.common.annex1.scenario import EpfdFields


class EpfdScenario(EpfdFields):
    """The epfd that one non-GSO system puts into one GSO earth station (ITU-R S.1592 Annex 1)."""

    kind: Literal["epfd"]
    gso: GsoNetwork
