"""The scenario of kind `solve`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import InputError, refusal
from core.studies.common.questions.paths import FieldPath, check_path
from core.studies.common.questions.question import Question

_MOST_STEPS = 10**6
Number = Annotated[float, Field(ge=-1e15, le=1e15)]


class SolveFields(Question):
    """The value of one numeric field, nearest to failing, at which a study complies."""

    kind: Literal["solve"]
    """The value of one field at which a study just complies."""
    field: FieldPath
    """A path in the base, as errors print it. With a `worst_site` as base, its own "base." may be left out."""
    low: Number
    """The least value to try."""
    high: Number
    """The greatest value to try."""
    tolerance: float = Field(gt=0, le=1e15)
    """How near the boundary the value must be, in the field's own unit."""
    margin_db: float = Field(0.0, ge=0, le=100)
    """By how much the value must comply."""

    @model_validator(mode="after")
    def _can_be_solved(self) -> Self:
        if self.high <= self.low:
            raise refusal("high", "Not above low", self.high, f"more than {self.low:g}")
        if self.tolerance < (least := (self.high - self.low) / _MOST_STEPS):
            raise refusal("tolerance", "Too fine for this range", self.tolerance, f"{least:.3g} or more")
        try:
            check_path(self.base, self.path, "field")
        except InputError:
            if self.path == self.field:
                raise
            check_path(self.base.base, self.field, "field")
        return self

    @property
    def path(self) -> str:
        own = self.field.split(".")[0].split("[")[0] in type(self.base).model_fields
        return self.field if own or not isinstance(self.base, Question) else f"base.{self.field}"
