"""Changes to a scenario's fields, as `--set PATH=VALUE` gives them."""

import json
import re
from dataclasses import dataclass, replace
from typing import Any

from core.formats.documents.json_text import read_json_value
from core.formats.documents.yaml_text import read_yaml
from core.models.inputs.errors import InputError, printable, refusal
from core.models.inputs.paths import Key, keys_of, path_of, require_path
from core.types import Document

_NUMBER = re.compile(r"[-+]?(\d{1,29}|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)", re.ASCII)
_TEXT_FIELDS = ("name", "file", "masks", "sheet", "columns", "exclude", "epoch")


@dataclass(frozen=True)
class Change:
    keys: list[Key]
    value: Any
    """None takes the field away."""

    @classmethod
    def parse(cls, text: str) -> "Change":
        path, sign, value = (part.strip() for part in text.partition("="))
        if not (sign and value):
            raise refusal("--set", "Not a change", text, "PATH=VALUE, such as run.seed=7; null takes a field away")
        require_path(path, "--set")
        keys = keys_of(path)
        try:
            return cls(keys, _value(value, is_text=keys[-1] in _TEXT_FIELDS))
        except InputError as error:
            raise error.within(f"--set {printable(path)}") from None

    def within_base(self, document: Document) -> "Change":
        """In a question, the "base." before a field of the base may be left out."""
        if not isinstance(base := document.get("base"), dict) or self.keys[0] in own_fields(document.get("kind")):
            return self
        return replace(self, keys=["base", *self.within_base(base).keys])

    def outside_base(self) -> "Change":
        """For the scenario that is about to become a base."""
        return replace(self, keys=self.keys[1:]) if self.keys[0] == "base" and self.keys[1:] else self

    def awaits_a_file(self, document: Document) -> bool:
        """Whether it changes what a {"file": …} is yet to give, and not the file or its options."""
        from core.formats.common.options import Options

        place: Any = document
        for depth, key in enumerate(self.keys):
            if isinstance(place, dict) and "file" in place:
                is_base = self.keys[depth - 1] == "base"
                return key != "file" and (is_base or key not in (*place, "masks", *Options.model_fields))
            try:
                place = place[key]
            except (LookupError, TypeError):
                break
        return False

    def apply(self, document: Document) -> None:
        """What lies on the way is copied, since a YAML alias may share it; or made, if it is a missing object."""
        place: Any = document
        *way, last = list[Any](self.keys)
        for depth, key in enumerate(way):
            self._require_room(place, depth)
            inner = place[key] if isinstance(place, list) else place.get(key)
            if inner is None and self.value is None:
                raise self._absent()
            place[key] = place = {} if inner is None else inner.copy() if isinstance(inner, dict | list) else inner
        self._require_room(place, len(way))
        if self.value is not None:
            place[last] = self.value
        elif isinstance(place, list) or last in place:
            del place[last]
        else:
            raise self._absent()

    def _absent(self) -> InputError:
        return refusal(f"--set {path_of(self.keys)}", "The scenario gives no such field to take away")

    def _require_room(self, place: Any, depth: int) -> None:
        key, holder, field = self.keys[depth], path_of(self.keys[:depth]), f"--set {path_of(self.keys)}"
        if isinstance(place, list) and place and not (isinstance(key, int) and key < len(place)):
            raise refusal(field, f"{holder} is a list of {len(place)}", None, f"{holder}[0] to [{len(place) - 1}]")
        if isinstance(key, int) and not (isinstance(place, list) and place):
            raise refusal(field, f"The scenario lists nothing in {holder}", None, f"the whole list, as {holder}=[…]")
        if not isinstance(place, dict | list):
            raise refusal(field, f"{holder} is a single value", place, f"a whole object, as {holder}={{…}}")


def own_fields(kind: Any) -> set[str]:
    from core.studies.registry import STUDIES  # NumPy and SciPy are slow to import

    return set(STUDIES[kind].scenario_type.model_fields) if isinstance(kind, str) and kind in STUDIES else {"base"}


def _value(text: str, is_text: bool) -> Any:
    """As in a YAML file, but a bare word is never taken apart."""
    if text == "null" or text[0] == '"':
        return read_json_value(text.encode(errors="replace"))
    if is_text:
        return text
    if _NUMBER.fullmatch(number := text.replace("\N{MINUS SIGN}", "-")):
        return int(number) if number.lstrip("+-").isdigit() and len(number) < 30 else float(number)
    return read_yaml(text) if text[0] in "[{" else json.loads(text) if text in ("true", "false") else text
