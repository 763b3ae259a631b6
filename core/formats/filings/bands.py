"""What a notice files for one downlink frequency: its groups or scenarios, and its masks."""

import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from core.formats.common.conversion import listed
from core.formats.filings.filing import Entry, Filing, choose
from core.formats.filings.jet_rows import Blob
from core.models.inputs.errors import InputError, refusal
from core.types import Document

PFD, PARAMETERS = "P", "R"
_BAND_IN_XML = [re.compile(rf"{end}_freq_mhz\s*=\s*[\"']\s*(\d+\.?\d*)".encode()) for end in ("low", "high")]
_HEAD_BYTES, _MOST_OPENED = 4096, 200


@dataclass(frozen=True)
class FiledMask:
    """A mask of any kind, or a set of operating parameters."""

    id: int
    band_mhz: tuple[float, float] | None

    def __str__(self) -> str:
        return f"{self.id} ({band_text(self.band_mhz)})" if self.band_mhz else str(self.id)


def band_text(band_mhz: tuple[float, float]) -> str:
    return f"{band_mhz[0] / 1000:g} to {band_mhz[1] / 1000:g} GHz"


def covers(band_mhz: tuple[float, float] | None, frequency_ghz: float | None) -> bool:
    return not band_mhz or not frequency_ghz or band_mhz[0] - 1e-6 <= 1000 * frequency_ghz <= band_mhz[1] + 1e-6


def band_mhz(entry: Entry) -> tuple[float, float] | None:
    """mask_info is in GHz in some editions and in MHz in others; no mask is for over 1000 GHz or under 1 GHz."""
    low, high = entry.optional("freq_min"), entry.optional("freq_max")
    if not low or not high:
        return None
    scale = 1000 if entry.table == "mask_info" and high <= 1000 else 1
    return round(low * scale, 6), round(high * scale, 6)


def filed_masks(filing: Filing, kind: str) -> list[FiledMask]:
    """From mask_info where there is one, and otherwise from the masks themselves."""
    entries = filing.entries("mask_info", "f_mask freq_min freq_max") or filing.entries("masks", "f_mask")
    wanted = sorted((entry for entry in entries if entry.flag("f_mask") == kind), key=lambda e: e.id("mask_id"))
    blobs = _blobs(filing) if len(wanted) <= _MOST_OPENED else {}
    return [FiledMask(e.id("mask_id"), band_mhz(e) or _band_in(blobs.get(e.id("mask_id")))) for e in wanted]


def read_blob(filing: Filing, mask_id: int, read: Callable[[IO[bytes]], Document]) -> Document:
    if (blob := _blobs(filing).get(mask_id)) is None:
        message = f"The XML of mask {mask_id} of notice {filing.notice} is not here; it is kept in a masks database"
        raise refusal("masks", message, None, "that database as the option masks, or both in one ZIP archive")
    try:
        fields = read(io.BytesIO(blob.read()))
    except InputError as error:
        raise error.within(f"mask {mask_id}") from None
    band = fields["low_frequency_mhz"], fields["high_frequency_mhz"]
    if not covers(band, frequency_ghz := filing.options.frequency_ghz):
        raise refusal("frequency_ghz", f"Outside the band of mask {mask_id}", frequency_ghz, band_text(band))
    return fields


def downlinks(filing: Filing) -> tuple[str, list[Entry]]:
    """The column that links them to masks, and the groups, or the one scenario, that transmit at the frequency."""
    options, columns = filing.options, "emi_rcp freq_min freq_max elev_min"
    key, entries = "scen_id", filing.entries("epfd_freq", columns)
    if not entries:
        key, entries = "grp_id", filing.entries("grp", columns)
    sending = [entry for entry in entries if entry.flag("emi_rcp") == "E"]
    found = [entry for entry in sending if covers(band_mhz(entry), options.frequency_ghz)]
    if entries and not found:
        bands = [band_text(band) for band in sorted(set(filter(None, map(band_mhz, sending))))]
        raise refusal("frequency_ghz", "The notice has no downlink here", options.frequency_ghz, listed(bands) or None)
    if key == "grp_id":
        return key, found
    planes = {orbit.id("orb_id") for orbit in filing.orbits} | {-1, 0}
    linked = {link.id(key) for link in filing.entries("mask_lnk1") if link.id("orb_id") in planes}
    scenarios = {entry.id(key) for entry in found}
    several = "Several examination scenarios apply" + ("" if options.frequency_ghz else " with no frequency_ghz given")
    chosen = choose("scenario_id", options.scenario_id, scenarios & linked or scenarios, several)
    return key, [entry for entry in found if entry.id(key) == chosen]


def _blobs(filing: Filing) -> dict[int, Blob]:
    found = ((entry.id("mask_id"), entry.values.get("mask")) for entry in filing.entries("masks", "mask"))
    return {mask_id: blob for mask_id, blob in found if isinstance(blob, Blob)}


def _band_in(blob: Blob | None) -> tuple[float, float] | None:
    """A look at the top of the XML, to choose among masks without reading each one."""
    head = data = blob.read() if blob else b""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:  # reading the mask reports any damage
        first = archive.infolist()[0]
        head = archive.open(first).read(_HEAD_BYTES) if first.compress_type <= zipfile.ZIP_DEFLATED else b""
    low, high = (pattern.search(head[:_HEAD_BYTES].replace(b"\0", b"")) for pattern in _BAND_IN_XML)
    return (float(low[1]), float(high[1])) if low and high else None
