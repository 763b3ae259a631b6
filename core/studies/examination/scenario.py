"""The scenario of kind `examination`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.engine.common.timing import MAX_DURATION_S
from core.engine.masks.search import STEP_DEG
from core.formats.masks.filed import Bands, Filing, Masks, OrbitSet, ParameterSets, RepeatPeriodS
from core.limits.examined import Table
from core.models.constellation import ExaminedFleet
from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Whole
from core.physics.constants import HOUR_S
from core.studies.common.interface import Scenario
from core.studies.common.site.scenario import MAX_CPU_HOURS

_OWN_FIELDS = ("ngso", "masks", "operating_parameters", "bands")


class ExaminationRun(Model):
    method: Literal["auto", "fast", "lifetime"] = "auto"
    """`auto` and `fast` are S.1503's own runs, each with a check over the life. `lifetime` samples the life alone."""
    worst_site: Literal["none", "worst_run", "every_run"] = "none"
    """The downlink runs for which our own search is made too. It looks at every percentage, not the peak alone."""
    tables: Annotated[list[Table], Field(min_length=1, max_length=20)] | None = None
    """Keeps to these tables of Article 22. The rest are listed as not examined."""
    diameters_m: Annotated[list[Annotated[float, Field(ge=0.1, le=500)]], Field(min_length=1, max_length=40)] | None = (
        None
    )
    """Keeps the downlink to these reference dishes. The rest are listed as not examined."""
    repeat_period_s: RepeatPeriodS | None = None
    """As filed, for a constellation whose ground tracks are kept repeating (D4.6.1)."""
    reduce_tracks: bool = False
    """Whether a very long run has fewer tracks through the beam, besides fewer samples. S.1503 does not say."""
    step_s: Annotated[float, Field(ge=1e-4, le=3600)] | Literal["auto"] = "auto"
    """Of every run. `auto` is each one's own (D4)."""
    duration_s: Annotated[float, Field(gt=0, le=MAX_DURATION_S)] | Literal["auto"] = "auto"
    """Of every run. `auto` is each one's own (D4)."""
    search_step_deg: float = Field(STEP_DEG, ge=STEP_DEG, le=10)
    """Of the search for the worst-case geometry (D3). A wider one than S.1503's supports no pass."""
    life_s: float = Field(315_576_000.0, ge=60, le=MAX_DURATION_S)
    """The span that is sampled. Ten years."""
    precision_db: float = Field(0.25, ge=0.02, le=10)
    """A downlink's life is sampled until each of its percentiles is known to within ± this."""
    max_cpu_s: float | None = Field(None, ge=0.1, le=MAX_CPU_HOURS * HOUR_S)
    """The cap on sampling the life of one run, in CPU time at the estimate's prices. By default 60 or more."""
    seed: Whole = Field(0, ge=0, le=2**63 - 1)
    """Fixes the instants that are sampled."""

    @model_validator(mode="after")
    def _fields_suit_the_method(self) -> Self:
        if self.method == "lifetime" and self.duration_s != "auto":
            message = "The lifetime method samples the whole life; give life_s"
            raise refusal("duration_s", message, self.duration_s, "only with another method")
        return self


class ExaminationScenario(Scenario):
    """A filing put through the procedure of ITU-R S.1503-4, which is not the Bureau's own finding."""

    FORMS = (("ngso", "masks"), ("filing",))
    COMPANIONS = {"ngso": ("operating_parameters", "bands")}

    kind: Literal["examination"]
    """Every run that S.1503 makes of a filing, each at its worst-case geometry."""
    filing: Filing | None = None
    """All that is filed, as read from an SRS database. It takes the place of the four fields that follow."""
    ngso: ExaminedFleet | None = None
    """The non-GSO system."""
    masks: Masks | None = None
    """pfd and e.i.r.p. masks. An entry that is a file or XML stands for every mask in it, unless `mask_id` chooses."""
    operating_parameters: ParameterSets | None = None
    """One set, or a list with one for each band (S.1503 B3.3). With none, every visible satellite counts."""
    bands: Bands | None = None
    """Those that are filed. By default those of the masks, and a filing with no uplink mask then cannot pass."""
    run: ExaminationRun = ExaminationRun()
    """Which runs are made, and how. The defaults are S.1503's."""

    @model_validator(mode="after")
    def _is_one_filing(self) -> Self:
        self.require_one_form(*self.FORMS)
        for name in (name for name in _OWN_FIELDS if self.filing and getattr(self, name) is not None):
            raise refusal(name, "Cannot be given together with filing", None, "in each of filing.orbit_sets")
        for orbit_set in () if self.filing else self.orbit_sets.values():
            orbit_set.checked()
        return self

    @property
    def orbit_sets(self) -> dict[str, OrbitSet]:
        """By what their fields' paths begin with."""
        if self.filing:
            return {f"filing.orbit_sets[{index}].": each for index, each in enumerate(self.filing.orbit_sets)}
        return {"": OrbitSet.model_construct(**{name: getattr(self, name) for name in _OWN_FIELDS})}
