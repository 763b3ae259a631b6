"""The JSON Schema of a scenario as it is written in a file, for editors."""

from pydantic.json_schema import models_json_schema

from core.formats.common.options import Options
from core.formats.references import BESIDE_A_MASK, BESIDE_PARAMETERS, FILE_FIELDS, LISTS, WHOLE_FILES
from core.studies.registry import STUDIES, SUBMISSIONS
from core.types import Document

_TEXT = {"type": "string"}
_ANNOTATIONS = ("title", "description", "default", "x-file")
_XML_FIELDS = ("mask", "operating_parameters")


def scenario_schema() -> Document:
    """Besides the models' own fields it takes `$schema`, and files, ids and XML where a scenario may give them.

    `x-file` on a field is what a file for it is read as.
    """
    models = {kind: study.scenario_type for kind, study in STUDIES.items()}
    roots, shared = models_json_schema([(model, "validation") for model in models.values()])
    definitions: Document = shared["$defs"]
    scenarios = {kind: roots[model, "validation"] for kind, model in models.items()}
    others = [(path, "file", "WholeFile" if path in WHOLE_FILES else "File") for path in FILE_FIELDS]
    others += [(path, "id", "Stored") for path in SUBMISSIONS] + [(path, "xml", "Xml") for path in _XML_FIELDS]
    others += [(path, "file", "WholeFile") for path in ("area", "base")]
    others += [(f"systems.{path}", key, form) for path, key, form in others]
    places = {
        (id(properties), name, key): (properties, name, key, form)
        for path, key, form in others
        for root in (*scenarios.values(), {"$ref": "#/$defs/OrbitSet"})
        for properties, name in _places(definitions, root, path.split("."))
        if name != "mask" or "PfdMask" in str(properties[name])  # another kind's `mask` is how to make one
    }
    for path, target in (*FILE_FIELDS.items(), ("area", "area")):
        for root in scenarios.values():
            for properties, name in _places(definitions, root, path.split(".")):
                if (id(properties), name, "file") in places:
                    properties[name]["x-file"] = target
    for properties in [each.get("properties", {}) for each in definitions.values()]:
        for name in properties.keys() & LISTS.keys():
            if _widen_entries(properties[name]) and name != "plane_masks":  # each of those needs its planes too
                properties[name]["x-file"] = LISTS[name]
    for properties, name, key, form in places.values():
        described = {word: properties[name][word] for word in _ANNOTATIONS if word in properties[name]}
        condition = {"type": "object", "required": [key]}
        properties[name] = {**described, "if": condition, "then": {"$ref": f"#/$defs/{form}"}, "else": properties[name]}
    for root in scenarios.values():
        _resolved(definitions, root)["properties"]["$schema"] = _TEXT
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Arcguard scenario",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(scenarios), "description": "The kind of study."}},
        "allOf": [
            {"if": {"required": ["kind"], "properties": {"kind": {"const": kind}}}, "then": root}
            for kind, root in scenarios.items()
        ],
        "$defs": definitions | _other_forms(),
    }


def _widen_entries(node: Document) -> bool:
    """An entry of a list of masks or operating parameters may be a file, XML or an id. False if it is no list."""
    lists = [choice for choice in node.get("anyOf", ()) if _widen_entries(choice)]
    if "items" in node:
        condition = {"type": "object", "anyOf": [{"required": [key]} for key in ("file", "xml", "id")]}
        node["items"] = {"if": condition, "then": {"$ref": "#/$defs/Entry"}, "else": node["items"]}
    return "items" in node or bool(lists)


def _places(definitions: Document, node: Document, keys: list[str]) -> list[tuple[Document, str]]:
    if choices := node.get("anyOf") or node.get("oneOf") or ("items" in node and [node["items"]]):
        return [place for choice in choices for place in _places(definitions, choice, keys)]
    properties = _resolved(definitions, node).get("properties", {})
    if keys[0] not in properties:
        return []
    return _places(definitions, properties[keys[0]], keys[1:]) if keys[1:] else [(properties, keys[0])]


def _resolved(definitions: Document, node: Document) -> Document:
    found: Document = definitions[node["$ref"].rpartition("/")[2]] if "$ref" in node else node
    return found


def _other_forms() -> Document:
    file = {
        "file": {**_TEXT, "description": "A path from the scenario's folder. Commands read it; a service never does."},
        "masks": {**_TEXT, "description": "The masks database that goes with an SRS database."},
        **Options.model_json_schema()["properties"],
    }
    xml = {"xml": {"type": ["string", "array"], "items": _TEXT}, "mask_id": file["mask_id"]}
    return {
        "File": {"properties": file},
        "WholeFile": {
            "properties": {**file, "file_warnings": {"type": "array", "items": _TEXT}},
            "additionalProperties": False,
        },
        "Entry": {
            "properties": {
                **file,
                **xml,
                "id": _TEXT,
                **dict.fromkeys([*BESIDE_A_MASK, *BESIDE_PARAMETERS, "file_warnings"], True),
            },
            "additionalProperties": False,
        },
        "Stored": {"properties": {"id": {**_TEXT, "format": "uuid"}}, "additionalProperties": False},
        "Xml": {"properties": xml, "additionalProperties": False},
    }
