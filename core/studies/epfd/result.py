"""The result of an `epfd` job."""

from typing import Literal

from core.studies.common.annex1.result import SimulatedStatistics


class EpfdResult(SimulatedStatistics):
    kind: Literal["epfd"]
