"""What a JSON Schema has lost since an earlier one. References are followed, so the names of models do not count."""

import math
import re

_ABSENT = object()
_LOWER = [("minimum", "ge", "exclusiveMinimum", "gt"), ("minLength",), ("minItems",), ("minProperties",)]
_UPPER = [("maximum", "le", "exclusiveMaximum", "lt"), ("maxLength",), ("maxItems",), ("maxProperties",)]
"""Pydantic writes `ge` for `minimum`, and so on, on a field that has a validator."""
_OPEN_ENDS = ("exclusiveMinimum", "gt", "exclusiveMaximum", "lt")
_RULES = ("pattern", "format", "multipleOf", "uniqueItems", "propertyNames", "patternProperties", "not", "if", "allOf")
"""One of these that is new or changed is taken to narrow."""
_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", type(None): "null"}


class Comparison:
    """`old_root` and `new_root` are the documents into which references point.

    What a program sends must be accepted still, and mean the same. What it reads must keep its fields and values.
    """

    def __init__(self, old_root, new_root, sent):
        self._old_root, self._new_root, self._sent, self._known = old_root, new_root, sent, {}

    def losses(self, old, new):
        """Each is a path, which may be empty, then ": " and what is lost there."""
        key = id(old), id(new)
        if key not in self._known:
            self._known[key] = old, new, []  # held, so that their ids stay theirs; a cycle finds no further loss
            self._known[key][2].extend(list(self._losses(old, new)))
        return self._known[key][2]

    def _losses(self, old, new):
        offered = list(_forms(new, self._new_root))
        for form in _forms(old, self._old_root):
            tag = self._tag(form)
            like = [other for other in offered if _same_type(form, other) and self._has_tag(other, tag)]
            if "const" in form:
                if not any(_admits(other, form["const"]) for other in like):
                    yield f": the value {form['const']!r} is gone"
            elif like := [other for other in like if "const" not in other]:
                label = f"<{tag[1]}>" if tag else ""
                yield from (label + loss for loss in min((list(self._in_form(form, o)) for o in like), key=len))
            else:
                yield (
                    f": the form with {tag[0]} {tag[1]!r} is gone"
                    if tag
                    else f": {form.get('type', 'any value')} is gone"
                )
        was, now = old.get("default", _ABSENT), new.get("default", _ABSENT)
        if self._sent and was not in (_ABSENT, None, now) and not isinstance(was, dict):  # an object's are its fields'
            yield f": the default was {was!r} and is {'gone' if now is _ABSENT else repr(now)}"

    def _tag(self, form):
        """The field and value by which this object is told from the others of a union."""
        fields = form.get("properties", {})
        return next(((name, fields[name]["const"]) for name in fields if "const" in fields[name]), None)

    def _has_tag(self, form, tag):
        if tag is None or tag[0] not in form.get("properties", {}):
            return tag is None
        return any(_admits(each, tag[1]) for each in _forms(form["properties"][tag[0]], self._new_root))

    def _in_form(self, old, new):
        if self._sent:
            yield from _narrowed(old, new)
        fields = new.get("properties", {})
        for name, field in old.get("properties", {}).items():
            losses = self.losses(field, fields[name]) if name in fields else [": the field is gone"]
            yield from (f".{name}{loss}" for loss in losses)
        for index in range(max(len(old.get("prefixItems", ())), len(new.get("prefixItems", ())))):
            if index < old.get("maxItems", math.inf):
                yield from (f"[{index}]{loss}" for loss in self.losses(_item(old, index), _item(new, index)))
        if old.get("type") == "array" and old.get("maxItems", math.inf) > len(old.get("prefixItems", ())):
            yield from (f"[]{loss}" for loss in self.losses(old.get("items", {}), new.get("items", {})))
        others, now_others = (form.get("additionalProperties", True) for form in (old, new))
        if others and not now_others and (self._sent or "additionalProperties" in old):
            yield ": further fields are gone"
        elif others and isinstance(now_others, dict) and (self._sent or others is not True):
            yield from (f".*{loss}" for loss in self.losses({} if others is True else others, now_others))


def _forms(schema, root, outer=None):
    """The schema's alternatives, with no reference, union or enumeration left at the top of any."""
    own = (outer or {}) | {key: value for key, value in schema.items() if key not in ("$ref", "anyOf", "oneOf", "enum")}
    if "$ref" in schema:
        target = root
        for name in schema["$ref"].split("/")[1:]:
            target = target[name]
        yield from _forms(target, root, own)
    elif choices := schema.get("anyOf") or schema.get("oneOf"):
        for choice in choices:
            yield from _forms(choice, root, own)
    elif "enum" in schema or "const" in schema:
        for value in schema.get("enum") or [schema["const"]]:
            yield own | {"const": value, "type": _TYPES[type(value)]}
    elif isinstance(own.get("type"), list):
        yield from (own | {"type": name} for name in own["type"])
    else:
        yield own


def _same_type(old, new):
    return new.get("type") in (None, old.get("type")) or (old.get("type"), new["type"]) == ("integer", "number")


def _admits(form, value):
    if "const" in form:
        return form["const"] == value
    ends = ("minLength", "maxLength") if isinstance(value, str) else ("minimum", "maximum")
    only = dict.fromkeys(ends, len(value) if isinstance(value, str) else value or 0)
    return _same_type({"type": _TYPES[type(value)]}, form) and not any(_narrowed(only, form))


def _item(form, index):
    listed = form.get("prefixItems", ())
    return listed[index] if index < len(listed) else form.get("items", {})


def _narrowed(old, new):
    for sign, groups in ((1, _LOWER), (-1, _UPPER)):
        for keywords in groups:
            was, now = (_tightest(form, keywords, sign) for form in (old, new))
            if now > was:
                yield f": {keywords[0]} narrows to {sign * now[0]}{', which is excluded' if now[1] else ''}"
    for rule in _RULES:
        if rule in new and new[rule] != old.get(rule) and not _has_more_words(old.get(rule), new[rule]):
            yield f": {rule} narrows to {new[rule]!r}"
    for name in new.get("required", ()):
        if name not in old.get("required", ()):
            yield f".{name}: is now required"


def _has_more_words(old, new):
    """Whether both are patterns that list whole words, as ^(a|b)$ does, and the new one has all of the old."""
    lists = [re.fullmatch(r"\^\(([\w|]+)\)\$", str(each)) for each in (old, new)]
    return all(lists) and set(lists[0][1].split("|")) <= set(lists[1][1].split("|"))


def _tightest(form, keywords, sign):
    return max(((sign * form[key], key in _OPEN_ENDS) for key in keywords if key in form), default=(-math.inf, False))
