"""Reads XML as people save it, zipped or not, a piece at a time. Entities are refused, so nothing is ever fetched."""

import codecs
import json
import math
import re
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import IO, TypeAlias
from xml.parsers import expat

from core.formats.common.spelling import nearly, squashed
from core.models.inputs.errors import InputError, printable, refusal

Attributes: TypeAlias = dict[str, str]

MAX_XML_BYTES = 256 * 2**20
_PIECE_BYTES = 2**18
_LONGEST_TEXT, _DEEPEST = 10_000, 100
_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‐‑‒—﹣－", "-"))
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_OF_A_SCALE = re.compile("bw|bandw|unit|expon|^exp$|scale|factor|offset|[kmg]hz")
_MOST_UNKNOWN = 20
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


class XmlReader(ABC):
    """A subclass is told of each element by its name, less any namespace prefix."""

    children: dict[str, tuple[str, ...]]
    """The elements that each may hold. The root's parent is ""."""

    def __init__(self) -> None:
        self._parser, self._open, self._text, self._blank_lines = expat.ParserCreate(), [""], "", 0
        self._parser.buffer_text, self._passed_depth = True, 0
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._on_start, self._on_end
        self._parser.CharacterDataHandler, self._parser.StartDoctypeDeclHandler = self._on_text, self._on_doctype

    @abstractmethod
    def start(self, name: str, attributes: Attributes) -> None: ...

    @abstractmethod
    def end(self, name: str, text: str) -> None: ...

    def passes_over(self, name: str, parent: str) -> bool:
        """Whether to skip this element, with all that is in it."""
        return False

    def read(self, file: IO[bytes], most_bytes: int = MAX_XML_BYTES) -> None:
        text, begun, since_progress, position = "", False, 0, -1
        try:
            for text in _decoded(_pieces(file, most_bytes)):
                if not begun:  # blank lines before the declaration are harmless, but not XML
                    content = text.lstrip("\ufeff \t\r\n")
                    self._blank_lines += text[: len(text) - len(content)].count("\n")
                    text, begun = content, bool(content)
                self._parser.Parse(text)
                since_progress = since_progress + len(text) if self._parser.CurrentByteIndex == position else 0
                position = self._parser.CurrentByteIndex
                if since_progress > 2 * _PIECE_BYTES:
                    raise self.refusal("A tag or comment is far too long")
            if not begun:
                raise refusal("", "The file is empty", None, "XML, or a ZIP archive of one XML file")
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            hint = " (XML needs straight quotes)" if re.search("=\\s*[“”„‘’]", text) else ""
            raise self.refusal(f"Not well-formed XML: {expat.ErrorString(error.code)}{hint}") from None

    def refusal(self, message: str, value: object = None, allowed: str | None = None) -> InputError:
        return refusal(f"line {self._parser.CurrentLineNumber + self._blank_lines}", message, value, allowed)

    def number(self, text: str | None, what: str, least: float, most: float) -> float:
        try:
            value = float(text) if text and text.isascii() and "_" not in text else _typeset(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most:
            fault = (
                "is missing"
                if not (text or "").strip()
                else "is not a number"
                if math.isnan(value)
                else "is out of range"
            )
            point = ", with a decimal point" if "," in (text or "") else ""
            raise self.refusal(f"{what} {fault}", text or None, f"a number from {least:g} to {most:g}{point}")
        return value

    def known(self, element: str, given: Attributes, names: Sequence[str], warnings: dict[str, None]) -> Attributes:
        """By their usual names, whatever their case and underscores. One that may be a slip for another is refused."""
        usual, found = {squashed(name): name for name in names}, dict[str, str]()
        for name, value in given.items():
            if name.startswith(("xmlns", "xsi:", "xml:")):
                continue
            if meant := usual.get(said := squashed(name.rpartition(":")[2])):
                if found.setdefault(meant, value) != value:
                    raise self.refusal(f"<{element}> gives {meant} twice, with different values", name)
                continue
            warning = f"The attribute {printable(name, 40)} of <{element}> is unknown, and was not used."
            if warning in warnings:
                continue
            if (meant := nearly(name, names)) or _OF_A_SCALE.search(said) or len(warnings) > _MOST_UNKNOWN:
                hint = f"; did you mean {meant}" if meant else ""
                message = f"<{element}> has an unknown attribute, which could change its numbers{hint}"
                raise self.refusal(message, name, ", ".join(names))
            warnings[warning] = None
        return found

    def _on_start(self, name: str, attributes: Attributes) -> None:
        name = name.rpartition(":")[2]
        if self._passed_depth or self.passes_over(name, self._open[-1]):
            self._passed_depth += 1
            if self._passed_depth + len(self._open) > _DEEPEST:
                raise self.refusal("The document is nested too deeply")
            return
        if name not in (allowed := self.children.get(self._open[-1], ())):
            place = f"inside <{self._open[-1]}>" if self._open[-1] else "as the root"
            raise self.refusal(f"An element that does not belong {place}", name, " or ".join(allowed) or "none")
        self._open.append(name)
        self._text = ""
        self.start(name, attributes)

    def _on_text(self, text: str) -> None:
        if not (text.isspace() or self._passed_depth):
            self._text += text
            if self._open[-1] in self.children or len(self._text) > _LONGEST_TEXT:
                raise self.refusal(f"Stray text in <{self._open[-1]}>", text.strip())

    def _on_end(self, _: str) -> None:
        if self._passed_depth:
            self._passed_depth -= 1
            return
        self.end(self._open.pop(), self._text)
        self._text = ""

    def _on_doctype(self, *_: object) -> None:
        raise self.refusal("A document type declaration can define entities, and is not accepted; remove it")


def _typeset(text: str | None) -> float:
    plain = (text or "").strip().translate(_MINUS_SIGNS)
    return float(plain) if _DECIMAL.fullmatch(plain) else math.nan


def _pieces(file: IO[bytes], most_bytes: int) -> Iterator[bytes]:
    """A blob from a filing's database may have a few bytes before its ZIP signature."""
    too_large = refusal("", f"The XML is larger than the limit of {most_bytes / 2**20:.0f} MiB")
    zipped, size = b"PK\x03\x04" in file.read(1024), file.seek(0, 2)
    file.seek(0)
    try:
        if zipped:
            archive = zipfile.ZipFile(file)
            member = _only_member(archive)
            file, size = archive.open(member), member.file_size
        if size > most_bytes:
            raise too_large
        yield from iter(lambda: file.read(_PIECE_BYTES), b"")
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise refusal("", f"The ZIP archive cannot be read: {error}") from None


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """Folders, and the hidden files that archivers add, do not count."""
    files = [m for m in archive.infolist() if not m.is_dir() and not m.filename.rpartition("/")[2].startswith(".")]
    wanted = [member for member in files if member.filename.lower().endswith(".xml")] or files
    if len(wanted) != 1:
        raise refusal("", f"The ZIP archive holds {len(wanted)} files", None, "an archive of one XML file")
    if wanted[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise refusal("", "The ZIP archive uses an unusual compression", None, "stored or deflated")
    return wanted[0]


def _decoded(pieces: Iterator[bytes]) -> Iterator[str]:
    """The bytes themselves outrank the declaration, which editors leave stale when they change the encoding."""
    first = next(pieces, b"")
    encoding: str = json.detect_encoding(first)
    if encoding == "utf-8" and not _is_utf8_beyond_ascii(first):
        declared = _DECLARED.match(first)
        named = declared[1].decode().lower() if declared else ""
        single_byte = re.fullmatch(r"iso-8859-([1-9]|1[03-6])|windows-125[0-8]|latin-?1", named)
        encoding = named if single_byte else "utf-8" if first.isascii() else "cp1252"
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    yield decoder.decode(first)
    yield from map(decoder.decode, pieces)


def _is_utf8_beyond_ascii(piece: bytes) -> bool:
    return not piece.isascii() and "\ufffd" not in codecs.getincrementaldecoder("utf-8")("replace").decode(piece)
