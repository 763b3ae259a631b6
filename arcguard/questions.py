"""The question that follows from a finished job."""

from functools import reduce
from operator import getitem

from core.models.inputs.errors import one_of, refusal
from core.studies.answers import follow_ups
from core.studies.asking import question
from core.types import Document


def follow_up(kind: str, scenario: Document, result: Document, fields: Document) -> Document:
    offered = {each.kind: each for each in follow_ups(scenario, result) if each.fields}
    if kind not in offered:
        raise refusal("kind", f"Not a question that follows from this {result['kind']}", kind, one_of(offered))
    source, documents = offered[kind].source, {"scenario": scenario, "result": result}
    margin_db = None if source == "scenario.base" or "field" in fields else result.get("worst_margin_db")
    return question(kind, reduce(getitem, source.split("."), documents), fields, margin_db)
