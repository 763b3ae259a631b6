"""A result: a dictionary that can also show, save and plot itself. Only `plot` and `to_frame` need more than Python."""

import io
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from arcguard import notebook
from arcguard.documents import Document, as_text
from arcguard.errors import ServiceError, refusal
from arcguard.packages import require_our_core

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Origin(Protocol):
    """Where a result came from: this process, or a service."""

    def scenario(self) -> Document: ...
    def names(self, result: Document) -> list[str]: ...
    def answer(self, result: Document) -> Document: ...
    def files(self, result: Document, names: list[str]) -> Iterable[bytes]: ...


class Result(dict[str, Any]):
    """The fields of result.json. One from a service asks it for files, so the job must still be there."""

    def __init__(
        self, fields: Mapping[str, Any] | Iterable[tuple[str, Any]] = (), origin: Origin | None = None
    ) -> None:
        super().__init__(fields)
        self._known_origin = origin
        if yaml := sys.modules.get("yaml"):  # which would otherwise refuse, or tag, what was a plain dictionary
            for dumper in (yaml.representer.SafeRepresenter, yaml.representer.Representer):
                dumper.yaml_representers[Result] = dumper.represent_dict

    def summary(self) -> str:
        """What was examined, the verdict, the margin, what decides it, why, and what to try next."""
        lines = self._origin.answer(self)["lines"]
        return "\n".join(
            f"{line['label']}: {line['lead']}{joint(line['lead'], line['text'])}{line['text']}" for line in lines
        )

    def inputs(self) -> Document:
        """The scenario that was run, with its files read in and every default filled in."""
        return self._origin.scenario()

    def files(self) -> list[str]:
        """The names that `file` takes."""
        return self._origin.names(self)

    def file(self, name: str) -> bytes:
        """Such as "report.html" or "cdf.csv"."""
        (content,) = self._origin.files(self, [_chosen("name", name, self.files())])
        return content

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Writes result.json, scenario.json, the report and every other file, and returns their paths."""
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "result.json").write_bytes(as_text(self).encode())  # first, so that no later trouble loses it
        (folder / "scenario.json").write_bytes(as_text(self.inputs()).encode())
        names = self.files()
        for name, content in zip(names, self._origin.files(self, names), strict=True):
            (folder / name).write_bytes(content)
        return [folder / name for name in ("result.json", "scenario.json", *names)]

    def plot(self, name: str | None = None) -> "Figure":
        """The main picture, or one such as "sky", as a Matplotlib figure. It needs no pyplot and no display."""
        require_our_core("Result.plot")
        from arcguard.plots import figure_of

        main = self._origin.answer(self)["picture"] if name is None else name
        stem = _chosen("name", str(main).removesuffix(".png").removesuffix(".svg"), self._stems(".svg"))
        return figure_of(f"{stem}.svg", self.inputs(), self)

    def to_frame(self, name: str | None = None) -> "DataFrame":
        """The main table; or another CSV file's, such as "hops"; or a list in the result, such as "limits"."""
        try:
            import pandas as pd
        except ImportError as error:
            raise ImportError("Result.to_frame needs pandas: pip install pandas", name="pandas") from error
        tables = self._stems(".csv")
        lists = [key for key, value in self.items() if isinstance(value, list) and value and isinstance(value[0], dict)]
        known = list(dict.fromkeys(tables + lists))
        name = _chosen("name", name.removesuffix(".csv") if name else next(iter(known), ""), known)
        if name in tables:
            data = io.BytesIO(self.file(f"{name}.csv"))
            frame = pd.read_csv(
                data, encoding="utf-8-sig", keep_default_na=False, na_values="", converters={"name": str}
            )
            return frame.map(_unguarded)
        if name == "limits":
            return pd.DataFrame([{"limit": limit["id"], **point} for limit in self[name] for point in limit["points"]])
        return pd.json_normalize(self[name])

    def ask(self, kind: str, **fields: Any) -> Document:
        """The scenario of a "worst_site", "solve" or "sweep" about this job. What `fields` leaves out is guessed."""
        require_our_core("Result.ask")
        from arcguard.questions import follow_up

        return follow_up(kind, self.inputs(), self, fields)

    def _repr_html_(self) -> str | None:
        try:
            answer = self._origin.answer(self)
            picture = self.file(answer["picture"]) if answer["picture"] else None
        except (ServiceError, ValueError):
            return None
        return notebook.result_html(self["name"], answer, self["warnings"], picture)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        try:
            printer.text(self.summary())
        except (ServiceError, ValueError):
            printer.pretty(dict(self))

    @property
    def _origin(self) -> Origin:
        if self._known_origin is None:
            raise ValueError("This result did not come from arcguard.run or a Client, so its scenario is not known.")
        return self._known_origin

    def _stems(self, ending: str) -> list[str]:
        return [name.removesuffix(ending) for name in self.files() if name.endswith(ending)]


def joint(lead: str, text: str) -> str:
    """What stands between the two parts of a line where nothing else sets the first apart."""
    return "" if not (lead and text) else " " if text[0] == "(" else ". "


def _chosen(field: str, name: str, known: list[str]) -> str:
    if name not in known:
        raise refusal(field, "This result has none by that name", name, ", ".join(known))
    return name


def _unguarded(cell: Any) -> Any:
    """Without the apostrophe that keeps a spreadsheet from running a text."""
    is_guarded = isinstance(cell, str) and cell[:1] == "'" and cell[1:].lstrip().startswith(tuple("=+-@＝＋－＠"))
    return cell[1:] if is_guarded else cell
