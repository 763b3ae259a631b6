"""The scenario of kind `sweep`."""

import math
from itertools import product
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Name
from core.models.inputs.paths import keys_of
from core.studies.common.questions.paths import FieldPath, check_path
from core.studies.common.questions.question import Question
from core.types import Document

MAX_CASES = 1000
_MOST_CHOICES = 6


class Varied(Model):
    field: FieldPath
    """A path in the base, as errors print it, such as ngso.tracking.arc_avoidance.angle_deg."""
    values: Annotated[
        list[Annotated[int, Field(ge=-(2**63), le=2**63)] | float | bool | Name | None], Field(min_length=1)
    ]
    """Numbers or choices. Null leaves the field out."""

    def extremes(self) -> list[object]:
        """The least, the middle and the greatest number, and the first few choices."""
        numbers = sorted(x for x in self.values if isinstance(x, int | float))
        choices = [x for x in self.values if not isinstance(x, int | float)]
        ends = [numbers[0], numbers[len(numbers) // 2], numbers[-1]] if numbers else []
        return list(dict.fromkeys([*ends, *choices[:_MOST_CHOICES]]))


class SweepFields(Question):
    """One study at every combination of the values of one to three of its fields."""

    kind: Literal["sweep"]
    """One study at many values of its fields."""
    vary: Annotated[list[Varied], Field(min_length=1, max_length=3)]
    """The fields to vary, each with its values. Every combination is run, and the last changes fastest."""

    @model_validator(mode="after")
    def _can_be_swept(self) -> Self:
        if (count := math.prod(len(each.values) for each in self.vary)) > MAX_CASES:
            raise refusal("vary", "Too many cases", count, f"values that make up to {MAX_CASES} combinations")
        for index, each in enumerate(self.vary):
            check_path(self.base, each.field, f"vary[{index}].field")
            if any(keys_of(other.field) == keys_of(each.field) for other in self.vary[:index]):
                raise refusal(f"vary[{index}].field", "This field is varied twice", each.field, "each field once")
        return self

    def cases(self, extremes: bool = False) -> list[Document]:
        values = product(*(each.extremes() if extremes else each.values for each in self.vary))
        return [dict(zip((each.field for each in self.vary), case, strict=True)) for case in values]
