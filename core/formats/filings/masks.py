"""The pfd mask that a notice's satellites use at one frequency."""

from collections import defaultdict

from core.formats.common.conversion import Conversion, numbered
from core.formats.filings.bands import PFD, covers, downlinks, filed_masks, read_blob
from core.formats.filings.filing import Filing, choose
from core.formats.masks.mask_xml import read_mask
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import refusal

_ALL = 0


def read_filed_mask(filing: Filing) -> Conversion:
    options, every = filing.options, {mask.id: mask for mask in filed_masks(filing, PFD)}
    if not every:
        raise refusal("", f"{filing.title} has no pfd mask")
    here = {mask.id for mask in every.values() if covers(mask.band_mhz, options.frequency_ghz)}
    if not here:
        raise refusal(
            "frequency_ghz", "No pfd mask is for it", options.frequency_ghz, numbered("mask", [*every.values()])
        )
    is_linked = filing.orbits and (options.frequency_ghz or options.mask_id is None)
    users, unmasked = _users(filing, here) if is_linked else ({}, [])
    shown = [f"{every[i]} for {numbered('plane', users[i])}" if users else str(every[i]) for i in sorted(users or here)]
    several = "The satellites use different masks, and a run takes one for all" if users else "Several masks apply"
    mask_id = choose("mask_id", options.mask_id, (users or here) if options.mask_id is None else every, several, shown)
    if others := sorted({plane for i, planes in users.items() if i != mask_id for plane in planes}):
        filing.warnings.append(
            f"Mask {mask_id} will stand for every satellite, though another is filed in {numbered('plane', others)}. "
            "The result is not that of the filed system."
        )
    if users and unmasked:
        planes = numbered("plane", unmasked)
        filing.warnings.append(f"Satellites in {planes} have no mask here; a run gives them this one, and overstates.")
    if not users and options.mask_id is None:
        filing.warnings.append(f"Nothing here links masks to satellites; mask {mask_id} is the only one that fits.")
    return Conversion(read_blob(filing, mask_id, read_mask), [f"{filing.title}, mask {mask_id}."], filing.warnings)


def _users(filing: Filing, masks: set[int]) -> tuple[dict[int, list[int]], list[int]]:
    """The planes that use each mask, and those with satellites that use none.

    A link to a satellite outranks one to its plane, and that outranks one to all planes.
    """
    key, entries = downlinks(filing)
    sending, links = {entry.id(key) for entry in entries}, defaultdict[tuple[int, int], set[int]](set)
    for link in filing.entries("mask_lnk1", "sat_orb_id"):
        if link.id("mask_id") in masks and (link.id(key) in sending or not sending or key not in link.values):
            links[max(link.id("orb_id"), _ALL), max(link.id("sat_orb_id"), _ALL)].add(link.id("mask_id"))
    singled = defaultdict[int, list[int]](list)
    for plane, satellite in (place for place in links if place[1] != _ALL):
        singled[plane].append(satellite)
    users, unmasked = defaultdict[int, list[int]](list), []
    for orbit in filing.orbits:
        plane = orbit.id("orb_id")
        named = {*singled[plane], *singled[_ALL]}
        used = {i for satellite in named for i in links.get((plane, satellite)) or links[_ALL, satellite]}
        general = links.get((plane, _ALL)) or links.get((_ALL, _ALL)) or set()
        has_others = len(named) < orbit.number("nbr_sat_pl", 1, MAX_SATELLITES)
        for mask_id in used | general if has_others else used:
            users[mask_id].append(plane)
        if has_others and not general:
            unmasked.append(plane)
    return dict(users), unmasked
