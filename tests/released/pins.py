"""What each release was like: one folder of tests/data/released for each, written by `make pin-release`."""

import csv
import gzip
import hashlib
import io
import json
import re
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "data" / "released"
RELEASES = sorted(folder.name for folder in FOLDER.iterdir() if folder.is_dir())

_MEANT = {
    r"run(<fast>)?\.method: the default was 'fast' and is 'auto'$": (
        "`auto` is `fast` wherever a step or duration is given, and for a mask"
    ),
}
"""Differences from a release that break no program, each with its reason."""


def pinned(release, name):
    return json.loads(gzip.decompress((FOLDER / release / f"{name}.json.gz").read_bytes()))


def pin(release, name, document):
    (FOLDER / release / f"{name}.json.gz").write_bytes(gzip.compress(json.dumps(document, indent=1).encode(), mtime=0))


def unmeant(breaks):
    return [line for line in breaks if not any(re.search(pattern, line) for pattern in _MEANT)]


def digest(document):
    """Of the values, and of the order of the fields."""
    return hashlib.sha256(json.dumps(document).encode()).hexdigest()[:16]


def column_digests(table):
    """By heading, so that a later release may add a column."""
    headings, *rows = csv.reader(io.StringIO(table.decode("utf-8-sig"), newline=""))
    return {heading: digest([row[index] for row in rows]) for index, heading in enumerate(headings)}
