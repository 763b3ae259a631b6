"""What would break a program that was written against a release. Each function yields one line for each break."""

from tests.released.schemas import Comparison

_BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
_BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def in_routes(old, new):
    """Between two OpenAPI documents."""
    sent, read = (Comparison(old, new, sent) for sent in (True, False))
    for path, operations in old["paths"].items():
        for method, was in operations.items():
            now = new["paths"].get(path, {}).get(method)
            losses = [": the route is gone"] if now is None else [*_request(sent, was, now), *_answers(read, was, now)]
            yield from (f"{method.upper()} {path}{loss}" for loss in losses)


def _request(comparison, was, now):
    if was["operationId"] != now["operationId"]:
        yield f": generated clients call it {was['operationId']}"
    if "security" in now and "security" not in was:
        yield ": now needs a key"
    yield from comparison.losses(_parameters(was), _parameters(now))
    old_body, new_body = was.get("requestBody", {}), now.get("requestBody", {})
    if new_body.get("required") and not old_body.get("required"):
        yield " body: is now required"
    yield from (f" body{loss}" for loss in _content(comparison, old_body, new_body))


def _parameters(operation):
    """As the fields of one object."""
    named = {f"{each['in']}.{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _answers(comparison, was, now):
    for status, old in was["responses"].items():
        if (new := now["responses"].get(status)) is None:
            yield f" {status}: the answer is gone"
            continue
        yield from (f" {status}{loss}" for loss in _content(comparison, old, new))
        yield from (
            f" {status}: {name} is gone" for name in old.get("headers", ()) if name not in new.get("headers", ())
        )


def _content(comparison, old, new):
    for media_type, described in old.get("content", {}).items():
        if media_type in new.get("content", {}):
            yield from comparison.losses(described.get("schema", {}), new["content"][media_type].get("schema", {}))
        else:
            yield f": {media_type} is gone"


def in_settings(old, new):
    yield from (f"settings{loss}" for loss in Comparison(old, new, sent=True).losses(old, new))


def in_commands(old, new):
    for command, parameters in old.items():
        if command not in new:
            yield f"{command}: the command is gone"
            continue
        was, now = _as_typed(parameters), _as_typed(new[command])
        for word, parameter in was.items():
            losses = _in_parameter(parameter, now[word]) if word in now else [": is gone"]
            yield from (f"{command} {word}{loss}" for loss in losses)
        kept = [now[word] for word in was if word in now and was[word]["required"]]
        for word, parameter in now.items():
            if parameter["required"] and parameter not in kept:
                yield f"{command} {word}: is now required"


def _as_typed(parameters):
    """An option by each of its flags, and an argument by its place."""
    arguments = enumerate((each for each in parameters if not each["flags"]), start=1)
    return {f"argument {n}": each for n, each in arguments} | {f: each for each in parameters for f in each["flags"]}


def _in_parameter(was, now):
    yield from Comparison(was["values"], now["values"], sent=True).losses(was["values"], now["values"])
    yield from (f": no longer reads {name}" for name in was["variables"] if name not in now["variables"])
    if was["takes_a_value"] != now["takes_a_value"]:
        yield ": now takes a value" if now["takes_a_value"] else ": no longer takes a value"
    if was["repeats"] and not now["repeats"]:
        yield ": can no longer be repeated"
    if was["any_case"] and not now["any_case"]:
        yield ": is now sensitive to case"


def in_python(old, new):
    for name, was in old.items():
        if name not in new or ("parameters" in was and "parameters" not in new[name]):
            yield f"{name}: the name is gone"
        elif was:
            yield from (f"{name}: is no longer a {base}" for base in was["bases"] if base not in new[name]["bases"])
            yield from (f"{name}: {loss}" for loss in _in_signature(was["parameters"], new[name]["parameters"]))


def _in_signature(old, new):
    named = {each["name"]: each for each in new if each["kind"] in _BY_NAME}
    for place, was in enumerate(old):
        if was["kind"].startswith("VAR_"):
            now = next((each for each in new if each["kind"] == was["kind"]), None)
        else:
            now = named.get(was["name"])
        if now is None:
            yield f"{was['name']} is gone"
        elif was["kind"] in _BY_POSITION and (now["kind"] not in _BY_POSITION or new.index(now) != place):
            yield f"{was['name']} has lost its position"
        elif "default" in now and was.get("default", "None") not in ("None", now["default"]):
            yield f"the default of {was['name']} was {was['default']} and is {now['default']}"
    required = {each["name"] for each in old if "default" not in each}
    yield from (
        f"{name} is now required" for name, now in named.items() if "default" not in now and name not in required
    )
