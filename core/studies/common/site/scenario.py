"""The fields of a scenario that describe its victim."""

from pydantic import Field

from core.limits.limit import LimitChoice
from core.models.gso import GsoFields
from core.models.inputs.quantities import BandwidthKhz
from core.studies.common.interface import Scenario

MAX_SAMPLES = 10**10
MAX_CPU_HOURS = 200


class VictimFields(Scenario):
    """What every study of epfd takes."""

    frequency_ghz: float = Field(ge=0.1, le=100_000)
    reference_bandwidth_khz: BandwidthKhz = 40.0
    gso: GsoFields
    limits: LimitChoice = "auto"
