"""The commands, settings and public Python names of the Arcguard that this Python imports.

Run as a script it prints them, so it can describe another installation. It must import nothing from the tests.
"""

import dataclasses
import inspect
import json
from typing import get_args, get_type_hints

import typer.main
from pydantic import TypeAdapter

import arcguard
from arcguard.cli.main import app
from store.settings import Settings


def surface():
    return {
        "commands": dict(commands(typer.main.get_command(app), "arcguard")),
        "python": python_names(),
        "settings": Settings.model_json_schema(),
    }


def commands(command, name):
    hints = get_type_hints(inspect.unwrap(command.callback), include_extras=True) if command.params else {}
    ours = [parameter for parameter in command.params if parameter.name in hints]  # Typer adds those of completion
    yield name, [_parameter(parameter, *get_args(hints[parameter.name])) for parameter in ours]
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def _parameter(parameter, annotation, declared):
    """Its values are described in JSON Schema, from its annotation: Typer's own types differ between its versions."""
    values = TypeAdapter(annotation).json_schema() | {"default": _plain(parameter.default)}
    values |= {key: end for key, end in (("minimum", declared.min), ("maximum", declared.max)) if end is not None}
    is_option = parameter.param_type_name == "option"
    return {
        "name": parameter.name,
        "flags": [*parameter.opts, *parameter.secondary_opts] if is_option else [],
        "variables": [parameter.envvar] if isinstance(parameter.envvar, str) else list(parameter.envvar or ()),
        "required": parameter.required,
        "takes_a_value": not getattr(parameter, "is_flag", False),
        "repeats": parameter.multiple or parameter.nargs == -1,
        "any_case": not declared.case_sensitive,
        "values": values,
    }


def python_names():
    """Each name, and each attribute of a class or of an error that a caller catches."""
    names = {}
    for name in arcguard.__all__:
        thing = getattr(arcguard, name)
        names[name] = described(thing)
        for member, value in inspect.getmembers(thing) if inspect.isclass(thing) else ():
            if inspect.isfunction(value) and (member[0] != "_" or member in ("__enter__", "__exit__")):
                names[f"{name}.{member}"] = described(value)
    for name, instance in _instances().items():
        fields = (
            [f.name for f in dataclasses.fields(instance)] if dataclasses.is_dataclass(instance) else vars(instance)
        )
        names |= {f"{name}.{field}": {} for field in fields if field[0] != "_"}
    return names


def described(thing):
    if not callable(thing):
        return {}
    parameters = [
        {"name": each.name, "kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(thing).parameters.values()
    ]
    return {"parameters": parameters, "bases": [base.__name__ for base in getattr(thing, "__mro__", ())]}


def _instances():
    try:
        arcguard.Client("no address")
    except arcguard.InputError as error:
        refused = error
    with arcguard.Client() as client:
        return {
            "Client": client,
            "InputError": refused,
            "InputError.problems[]": refused.problems[0],
            "JobError": arcguard.JobError({"id": "", "status": "cancelled"}),
            "ServiceError": arcguard.ServiceError(""),
        }


def _plain(value):
    return value if value is None or isinstance(value, bool | int | float) else str(getattr(value, "value", value))


if __name__ == "__main__":
    print(json.dumps(surface()))
