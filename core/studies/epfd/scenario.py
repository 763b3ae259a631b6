"""The scenario of kind `epfd`."""

from typing import Literal

from core.models.gso import GsoNetwork
from core.studies.common.annex1.scenario import EpfdFields


class EpfdScenario(EpfdFields):
    """The epfd that one non-GSO system puts into one GSO earth station (ITU-R S.1592 Annex 1)."""

    kind: Literal["epfd"]
    """The epfd at one GSO earth station, from a system's beam plan."""
    gso: GsoNetwork
    """The network that suffers: one satellite and one earth station (S.1592 §5.4)."""
