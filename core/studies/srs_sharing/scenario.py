"""The `srs_sharing` scenario and result: any of six parts, each worked out alone."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, model_validator

from core.models.inputs.errors import refusal
from core.studies.common.interface import Result, Scenario
from core.studies.common.sharing.facts import Rounded
from core.studies.srs_sharing.fixed_service.inputs import FixedServiceProtection
from core.studies.srs_sharing.fixed_service.result import FixedServiceResult
from core.studies.srs_sharing.parts.link_budget import LinkBudgetResult, LinkBudgets
from core.studies.srs_sharing.parts.pfd import PfdCompliance, PfdComplianceResult
from core.studies.srs_sharing.parts.relays import RelayCase, RelayMargin
from core.studies.srs_sharing.parts.separation import SeparationDistance, SeparationResult
from core.studies.srs_sharing.parts.user_inputs import RelayUsers, RelayUsersResult

PARTS = ("link_budget", "pfd_compliance", "fixed_service", "separation_distance", "relay_protection", "relay_users")
BAND_GHZ = (14.8, 15.35)


class SrsScenario(Scenario):
    """Sharing between space research downlinks and other services at 15 GHz (ITU-R SA.1626)."""

    kind: Literal["srs_sharing"]
    """Sharing between space research downlinks and other services at 15 GHz."""
    link_budget: LinkBudgets | None = None
    """Does the downlink close? (SA.1626 §2, Table 3.)"""
    pfd_compliance: PfdCompliance | None = None
    """Does it keep to the pfd mask? (SA.1626 recommends 3 and 4.)"""
    fixed_service: FixedServiceProtection | None = None
    """Are radio relays protected? (SA.1626 §3 and §5, Table 4.)"""
    separation_distance: SeparationDistance | None = None
    """How far must terrestrial stations be from the research station? (SA.1626 §6, Table 5.)"""
    relay_protection: Annotated[list[RelayCase], Field(min_length=1, max_length=1000)] | None = None
    """Is a relay satellite protected? (SA.1626 recommends 1 and §7, Table 6.)"""
    relay_users: RelayUsers | None = None
    """How often do a relay's users disturb the research station? (SA.1626 recommends 2.)"""

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if not any(getattr(self, name) for name in PARTS):
            raise refusal(PARTS[0], "The scenario has no part to work out", None, f"any of {', '.join(PARTS)}")
        return self

    def band_warnings(self) -> list[str]:
        outside = [path for path, ghz in _frequencies(self, "") if not BAND_GHZ[0] <= ghz <= BAND_GHZ[1]]
        more = f" {len(outside) - 1} more frequencies are outside it." * (len(outside) > 1)
        return [f"{path}: SA.1626 is written for {BAND_GHZ[0]} to {BAND_GHZ[1]} GHz.{more}" for path in outside[:1]]


def _frequencies(value: object, path: str) -> Iterator[tuple[str, float]]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _frequencies(item, f"{path}[{index}]")
    elif isinstance(value, BaseModel):
        for name, item in value:
            yield from _frequencies(item, f"{path}.{name}".removeprefix("."))
    elif isinstance(value, float) and path.endswith("frequency_ghz"):
        yield path, value


class SrsResult(Result):
    """A part that the scenario leaves out is null."""

    kind: Literal["srs_sharing"]
    worst_margin_db: Rounded | None
    """The least of the margins in dB. Null if there is none, or if what fails is a share or a distance."""
    link_budget: LinkBudgetResult | None
    pfd_compliance: PfdComplianceResult | None
    fixed_service: FixedServiceResult | None
    separation_distance: SeparationResult | None
    relay_protection: list[RelayMargin] | None
    relay_users: RelayUsersResult | None
