"""Bytes to text, in whatever encoding they were saved."""

import codecs
import json
import re

from core.formats.common.conversion import Aside
from core.models.inputs.errors import refusal

_CODE_PAGES = re.compile(r"utf-(8|16|32).*|ascii|cp\d+|iso8859-\d+|mac-\w+|koi8-.|gb\w+|big5|shift_jis|euc_\w+")
_UNDECODED = re.compile("[\udc80-\udcff]")
_AS_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19]")
_PLAIN_FORMS = {
    **{0xFF01 + offset: chr(0x21 + offset) for offset in range(94)},  # full-width ASCII
    **str.maketrans(dict.fromkeys("−–‐‑‒—﹣", "-")),
    **str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")),
    **str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\u202a\u202c\u2060", "")),
    **str.maketrans(dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"') | dict.fromkeys("º˚", "°")),
}


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with \\n for every line end, and a warning if its code page had to be guessed.

    UTF-16, UTF-32 and a byte-order mark show themselves, and outrank `encoding`.
    """
    shown = json.detect_encoding(data)
    chosen = _code_page(encoding) if encoding and shown == "utf-8" else shown
    try:
        text = data.decode(chosen, "surrogateescape" if chosen.startswith("utf-8") else "strict")
    except UnicodeError as error:
        where = f", at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
        raise refusal("", f"The file is not {chosen.upper()} text, or is cut short{where}") from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    if len(_CONTROLS.findall(text[:4096])) > 20:
        raise refusal("", "The file is neither text nor of a kind that Arcguard reads")
    if (first := _UNDECODED.search(text)) is None:
        return text, []
    line = text.count("\n", 0, first.start()) + 1
    warning = f"Line {line} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8."
    return text.translate(_AS_WINDOWS_1252), [Aside(warning)]


def plain(text: str) -> str:
    """With the ASCII forms of typographic signs, spaces, primes and digits."""
    return (text if text.isascii() and "`" not in text else text.translate(_PLAIN_FORMS)).strip()


def _code_page(name: str) -> str:
    try:
        known = codecs.lookup(name).name
    except (LookupError, ValueError):
        known = ""
    if not _CODE_PAGES.fullmatch(known):
        raise refusal("encoding", "Unknown code page", name, "a name such as cp1252, cp1251, gbk or shift_jis")
    return known
