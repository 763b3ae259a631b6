"""Makes a question about a scenario, ready to run: its worst site, a solve or a sweep.

The field and its range are a first guess, taken from the names and units in the scenario, so any kind can be asked.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from core.formats.references import scenarios_in
from core.models.inputs.errors import InputError, one_of, refusal
from core.models.inputs.labels import label
from core.models.inputs.paths import Key, keys_of, path_of
from core.reporting.wording import shortened
from core.studies.common.questions.paths import check_path
from core.studies.registry import STUDIES, parse_scenario
from core.types import Document

QUESTIONS = {"worst_site": "Worst site", "solve": "Solve", "sweep": "Sweep"}
"""With what the name of each begins."""
_POWERS = (
    *("eirp_dbw", "pfd_db", "transmit_dbw_hz", "transmit_w", "received_dbw_hz", "c0_n0_db"),
    *("input_power_dbw", "power_dbw", "power_density_dbw_khz", "eirp_dbw_mhz"),
)
_ANGLES = ("angle_deg", "exclusion_angle_deg", "min_separation_deg")
_LESS_DB, _MORE_DB, _TOLERANCE_DB = 20, 10, 0.25
_WIDER_DEG, _STEPS = 20, 100


@cache
def base_kinds(kind: str) -> tuple[str, ...]:
    """Those to which this question can be put."""
    models = get_args(STUDIES[kind].scenario_type.model_fields["base"].annotation)
    return tuple(name for name, study in STUDIES.items() if study.scenario_type in models)


def question(kind: str, base: Document, given: Document | None = None, margin_db: float | None = None) -> Document:
    """`given` has any of the question's own fields; a sweep of one also takes `field` and `values`.

    The base's margin, where it is known, narrows the range of a solve for the power.
    """
    if kind not in QUESTIONS:
        raise refusal("kind", "Not a question", kind, one_of(QUESTIONS))
    if base.get("kind") not in base_kinds(kind):
        raise refusal("kind", f"A {kind} cannot be put to this kind", base.get("kind"), one_of(base_kinds(kind)))
    fields = dict(given or {})
    known = _checked(base, str(fields["field"])) if fields.get("field") else base
    if kind == "solve" and (path := fields.get("field") or usual_field(kind, base)):
        fields = {"field": path, **_span(known, str(path), margin_db), **fields}
    elif kind == "sweep" and "vary" not in fields and (path := fields.pop("field", None) or usual_field(kind, base)):
        values = fields.pop("values", None) or _values(known, str(path))
        fields["vary"] = [{"field": path, **({"values": values} if values else {})}]
    name = shortened(f"{QUESTIONS[kind]}: {base['name']}", 200) if base.get("name") else QUESTIONS[kind]
    return {"kind": kind, "name": name, **fields, "base": base}


def _checked(base: Document, path: str) -> Document:
    """With its defaults. A misspelt path is refused now, or the complaint would be of the missing range."""
    try:
        scenario = parse_scenario(base)
    except InputError:  # it is told later, with the question's own faults; or it names a stored submission
        return base
    if "base" not in base:
        check_path(scenario, path, "field")
    return scenario.document()


def usual_field(kind: str, base: Document) -> str | None:
    """A solve is for the power, which costs one run; a sweep is of the angle from the arc, where there is one."""
    *_, (_, innermost) = scenarios_in(base)
    paths = list(_numbers(innermost, []))
    for names in (_POWERS, _ANGLES) if kind == "solve" else (_ANGLES, _POWERS):
        if found := next((keys for keys in paths if keys[-1] in names), None):
            return path_of(found)
    return "operating_parameters.exclusion_angle_deg" if _may_exclude(innermost) else None


def _may_exclude(scenario: Document) -> bool:
    return "mask" in scenario and "exclusion_angle_deg" not in scenario.get("operating_parameters", {})


def _numbers(place: Any, keys: list[Key]) -> Iterator[list[Key]]:
    """Of a list, only its first entry's."""
    if isinstance(place, dict):
        for name, value in place.items():
            yield from _numbers(value, [*keys, name])
    elif isinstance(place, list) and place:
        yield from _numbers(place[0], [*keys, 0])
    elif _is_number(place):
        yield keys


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15


def _now(base: Document, path: str) -> tuple[float, str]:
    """The field's value, or 0 if the scenario gives it no number; and its unit."""
    keys = keys_of(path)
    unit = label(str(keys[-1]))[1] if keys else ""
    for _, place in scenarios_in(base):
        value: Any = place
        try:
            for key in keys:
                value = value[key]
        except (LookupError, TypeError):
            continue
        if _is_number(value):
            return value, unit
    return 0, unit


def _span(base: Document, path: str, margin_db: float | None) -> Document:
    """Empty if there is nothing to guess from."""
    value, unit = _now(base, path)
    less_db, more_db = _LESS_DB, _MORE_DB
    *_, (_, innermost) = scenarios_in(base)
    if margin_db is not None and "ngso" in innermost:  # only a lone system's margin follows its power dB for dB
        less_db, more_db = math.ceil(max(-margin_db, 0)) + 3, math.ceil(max(margin_db, 0)) + 3
    if unit.startswith("dB"):
        return {"low": round(value - less_db, 6), "high": round(value + more_db, 6), "tolerance": _TOLERANCE_DB}
    if path.endswith(_ANGLES):
        return {"low": round(value / 4, 6), "high": min(value + _WIDER_DEG, 90), "tolerance": 0.5}
    if value <= 0:
        return {}
    low, high = (value / 10 ** (less_db / 10), value * 10 ** (more_db / 10)) if unit == "W" else (value / 2, value * 2)
    if isinstance(value, int) and not unit:
        return {"low": math.ceil(low), "high": high, "tolerance": 1}
    tolerance = max(low / 10, high / 10**5) if unit == "W" else value / _STEPS
    return {name: float(f"{x:.3g}") for name, x in (("low", low), ("high", high), ("tolerance", tolerance))}


def _values(base: Document, path: str) -> list[float]:
    """Empty if there is nothing to guess from."""
    value, unit = _now(base, path)
    if unit.startswith("dB"):
        return [round(value + step_db, 6) for step_db in (-9, -6, -3, 0, 3)]
    if path.endswith(_ANGLES):
        return [round(value + step, 6) for step in (-4, 0, 4, 8, 12) if step >= 0 or value + step >= 1]
    scaled = (value * factor for factor in (0.5, 0.75, 1, 1.5, 2) if value)
    return sorted({math.ceil(x) if isinstance(value, int) else round(x, 9) for x in scaled})
