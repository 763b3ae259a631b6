"""bundle.zip: the report, the data, and the scenario that reproduces them. No name in it comes from a user."""

import copy
import io
import json
import zipfile
from collections.abc import Mapping

from core.formats.documents.json_text import MAX_BYTES, write_json
from core.formats.masks.mask_xml import write_mask
from core.formats.references import holders_in, lists_in
from core.models.masks.grid import Grid
from core.types import Document

_MASK_FILE = "scenario-mask{}.xml"
_READ_ME = """Made by Arcguard {version}.

report.html    The report. Open it in a browser, and print it from there to make a PDF.
scenario.json  Every input, with the defaults filled in.
result.json    The whole result. The other files are drawn from it.

To work the result out again, with the same version of Arcguard:

    arcguard run scenario.json --out again

again/result.json then has the same provenance.scenario_sha256 as this one:

    {scenario_sha256}
"""


def bundle_zip(scenario: Document, result: Document, files: Mapping[str, bytes]) -> bytes:
    """The same bytes each time, so its files bear no real date."""
    members = {
        "README.txt": _READ_ME.format(**result["provenance"]).encode(),
        **_scenario_files(scenario),
        "result.json": write_json(result).encode(),
        **files,
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # a plain Unix file that anyone may read
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _scenario_files(scenario: Document) -> dict[str, bytes]:
    """Small enough to be read again: without indentation if need be, and then with its masks in files beside it."""
    for text in (write_json(scenario), json.dumps(scenario, separators=(",", ":"), ensure_ascii=False)):
        if len(data := text.encode()) <= MAX_BYTES:
            return {"scenario.json": data}
    scenario, files = copy.deepcopy(scenario), dict[str, bytes]()
    masks = [holder.get("mask", {}) for _, holder, _ in holders_in(scenario)]
    masks = [x for x in (*masks, *(x for _, _, entries in lists_in(scenario) for x in entries)) if "packed_grid" in x]
    for number, mask in enumerate(masks, start=1):
        file = _MASK_FILE.format(f"-{number}" * (len(masks) > 1))
        files[file] = write_mask({"notice_id": "", "mask_id": "", **mask}, Grid.unpacked(mask["packed_grid"]))
        kept = {name: mask[name] for name in ("planes", "file_warnings") if name in mask}
        mask.clear()
        mask |= {"file": file, **kept}
    return {**_scenario_files(scenario), **files} if files else {"scenario.json": data}
