"""The comparisons notice each way of narrowing the first release's interface, and let each way of widening it by."""

import json
import re

import pytest

from tests.released import breaks
from tests.released.pins import pinned, unmeant
from tests.released.surface import described
from tests.scenarios import REMOVE, changed

OPENAPI, SURFACE = (pinned("16440ba", name) for name in ("openapi", "surface"))
JOBS, MODELS = "paths./v1/jobs.", "components.schemas."
RUN, CELLS = f"{MODELS}Run.properties.", f"{MODELS}HexagonalCells.properties."


def in_routes(changes):
    return unmeant(breaks.in_routes(OPENAPI, changed(OPENAPI, changes)))


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (f"{JOBS}get", REMOVE, "GET /v1/jobs: the route is gone"),
        (f"{JOBS}get.operationId", "find_jobs", "call it list_jobs"),
        (f"{JOBS}post.parameters.0", REMOVE, "query.reference: the field is gone"),
        (f"{JOBS}post.parameters.3.required", True, "header.Idempotency-Key: is now required"),
        (f"{JOBS}post.parameters.1.schema.items.maxLength", 63, "query.tag[]: maxLength narrows to 63"),
        (f"{JOBS}post.parameters.1.schema.items.pattern", "^a$", "pattern narrows"),
        (f"{JOBS}post.responses", {"202": {}}, "202: Location is gone"),
        (f"{JOBS}post.responses", {}, "202: the answer is gone"),
        (f"{JOBS}post.requestBody.content.application/json.schema.oneOf.1", REMOVE, "kind 'epfd_map' is gone"),
        ("paths./v1/masks.post.requestBody.content.multipart/form-data", REMOVE, "multipart/form-data is gone"),
        ("paths./healthz.get.security", [{"key": []}], "now needs a key"),
        (f"{RUN}seed", REMOVE, "POST /v1/jobs body<epfd>.run.seed: the field is gone"),
        (f"{RUN}method.enum", ["fast", "fine_step", "auto"], "run.method: the value 'dual_step' is gone"),
        (f"{RUN}method.default", "fine_step", "run.method: the default was 'fast'"),
        (f"{RUN}hits.maximum", 99, "run.hits: maximum narrows to 99"),
        (f"{RUN}start_utc_hour.exclusiveMinimum", 0, "minimum narrows to 0, which is excluded"),
        (f"{RUN}start_utc_hour.type", "integer", "start_utc_hour: number is gone"),
        (f"{RUN}step_s.anyOf.1", REMOVE, "step_s: the value 'auto' is gone"),
        (f"{RUN}max_duration_s.anyOf.1", REMOVE, "max_duration_s: null is gone"),
        (f"{MODELS}Run.required", ["seed"], "run.seed: is now required"),
        (f"{CELLS}rings.anyOf.0.le", 199, "earth_stations<hexagonal>.rings: maximum narrows to 199"),
        (f"{CELLS}polarization_isolation_db.anyOf.1.prefixItems.1.minimum", 1, "isolation_db[1]: minimum narrows"),
        (f"{MODELS}S672Beam.properties.pattern.const", "S672", "the form with pattern 'S.672' is gone"),
        (f"{MODELS}SatelliteTable.properties.points.minItems", 3, "points: minItems narrows to 3"),
        (f"{MODELS}Percentile.properties.epfd_db", REMOVE, "200<epfd>.percentiles[].epfd_db: the field is gone"),
        (f"{MODELS}JobView.properties.progress.type", "string", "progress: number is gone"),
        (f"{MODELS}JobView.properties.links.additionalProperties.type", "object", "links.*: string is gone"),
        (f"{MODELS}SubmissionView.additionalProperties", False, "further fields are gone"),
    ],
)
def test_a_narrowed_route_is_noticed(path, value, words):
    assert words in "\n".join(in_routes({path: value}))


def test_widened_routes_and_renamed_models_pass():
    text = json.dumps(OPENAPI)
    renamed = json.loads(re.sub(r"(#/components/schemas/\w+)", r"\1Renamed", text))
    renamed["components"]["schemas"] = {f"{k}Renamed": v for k, v in renamed["components"]["schemas"].items()}
    assert list(breaks.in_routes(OPENAPI, renamed)) == []
    wider = {
        f"{RUN}method": {"enum": ["auto", "fast", "fine_step", "dual_step", "lifetime"], "default": "auto"},
        f"{RUN}life_s": {"type": "number", "default": 1},
        f"{RUN}hits": {"anyOf": [{"const": "auto"}, {"type": "number", "minimum": 0}], "default": 5},
        f"{CELLS}reuse": {"type": "integer", "minimum": 1, "default": 1},
        f"{CELLS}layout": {"enum": ["hexagonal", "square"]},
        f"{CELLS}rings.anyOf.0": {"type": "integer", "minimum": 0, "maximum": 200},
        f"{MODELS}HexagonalCells.required": ["layout"],
        f"{MODELS}Percentile.properties.added": {"type": "number"},
        f"{MODELS}Percentile.required": [*OPENAPI["components"]["schemas"]["Percentile"]["required"], "added"],
    }
    assert in_routes(wider) == []


@pytest.mark.parametrize(
    ("path", "value", "line"),
    [
        ("arcguard keys revoke", REMOVE, "arcguard keys revoke: the command is gone"),
        ("arcguard run.1.flags", ["--as-json"], "arcguard run --json: is gone"),
        ("arcguard run.1.takes_a_value", True, "arcguard run --json: now takes a value"),
        ("arcguard run.2.required", True, "arcguard run --out: is now required"),
        ("arcguard serve.1.values.minimum", 1, "arcguard serve --port: minimum narrows to 1"),
        ("arcguard demo.0", REMOVE, "arcguard demo argument 1: is gone"),
        ("arcguard convert.1.values.enum.0", REMOVE, "arcguard convert --as: the value 'constellation' is gone"),
        ("arcguard convert.1.any_case", False, "arcguard convert --as: is now sensitive to case"),
        ("arcguard submit.1.variables", [], "arcguard submit --url: no longer reads ARCGUARD_URL"),
        ("arcguard submit.8.repeats", False, "arcguard submit --tag: can no longer be repeated"),
        ("arcguard serve.1.values.default", 80, "arcguard serve --port: the default was 8000 and is 80"),
    ],
)
def test_a_narrowed_command_is_noticed(path, value, line):
    assert list(breaks.in_commands(SURFACE["commands"], changed(SURFACE["commands"], {path: value}))) == [line]


def test_widened_commands_pass():
    wider = {"arcguard run.0.required": False, "arcguard run.0.name": "path", "arcguard run.1.flags": ["-j", "--json"]}
    wider |= {"arcguard convert.1.flags": ["--as", "-a"], "arcguard new": []}
    assert list(breaks.in_commands(SURFACE["commands"], changed(SURFACE["commands"], wider))) == []


def test_a_lost_setting_is_noticed():
    narrowed = changed(SURFACE["settings"], {"properties.lease_s": REMOVE})
    assert list(breaks.in_settings(SURFACE["settings"], narrowed)) == ["settings.lease_s: the field is gone"]


@pytest.mark.parametrize(
    ("function", "lines"),
    [
        (lambda scenario, workers=None, *, progress=None, more=1: 0, []),
        (lambda source, *, workers=None, progress=None: 0, ["scenario is gone", "source is now required"]),
        (lambda name="", scenario=None, *, workers=None, progress=None: 0, ["scenario has lost its position"]),
        (lambda scenario, *, workers, progress=None: 0, ["workers is now required"]),
        (lambda scenario, *, workers=None: 0, ["progress is gone"]),
        (None, ["the name is gone"]),
    ],
)
def test_signatures(function, lines):
    found = breaks.in_python(SURFACE["python"], SURFACE["python"] | {"run": described(function)})
    assert list(found) == [f"run: {line}" for line in lines]


def test_a_lost_base_attribute_or_default_is_noticed():
    narrowed = changed(SURFACE["python"], {"InputError.bases": ["InputError"], "Client.parameters.2.default": "5"})
    del narrowed["InputError.problems[].allowed"]
    assert {
        "InputError: is no longer a ValueError",
        "Client: the default of timeout_s was 60 and is 5",
        "InputError.problems[].allowed: the name is gone",
    } <= set(breaks.in_python(SURFACE["python"], narrowed))
