"""What an SRS database holds, for a user to choose from."""

from collections import defaultdict

from core.formats.common.conversion import Conversion, counted, listed
from core.formats.common.options import Options
from core.formats.filings.bands import PARAMETERS, PFD, band_mhz, filed_masks
from core.formats.filings.filing import Databases, Entry, Filing
from core.types import Document

_MOST_IN_DETAIL = 20


def list_notices(databases: Databases, options: Options) -> Conversion:
    """A database of many notices lists the bands and masks only of the one that is named."""
    numbers = list(databases.notices) if options.notice is None else [Filing(databases, options).notice]
    sets: dict[int, dict[int, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for orbit in databases.entries("orbit", "orbit_set_id nbr_sat_pl", options.notice):
        sets[orbit.id("ntc_id")][orbit.id("orbit_set_id")].append(orbit)
    notices = [
        {
            "notice": number,
            "name": databases.notices[number],
            "configurations": [
                {"configuration": key, "planes": len(orbits), "satellites": sum(o.id("nbr_sat_pl") for o in orbits)}
                for key, orbits in sorted(sets[number].items())
            ],
            **(_details(Filing(databases, Options(notice=number))) if len(numbers) <= _MOST_IN_DETAIL else {}),
        }
        for number in numbers
    ]
    return Conversion(notices, [f"{counted(len(notices), 'notice')}.", *map(_line, notices[:_MOST_IN_DETAIL])])


def _details(filing: Filing) -> Document:
    columns = "emi_rcp freq_min freq_max"
    entries = filing.entries("epfd_freq", columns) or filing.entries("grp", columns)
    bands = sorted({(e.id("scen_id"), band) for e in entries if e.flag("emi_rcp") == "E" and (band := band_mhz(e))})
    return {
        "downlinks": [({"scenario_id": scenario} if scenario else {}) | _band(band) for scenario, band in bands],
        **{
            name: [{"mask_id": mask.id, **_band(mask.band_mhz)} for mask in filed_masks(filing, kind)]
            for name, kind in (("masks", PFD), ("operating_parameters", PARAMETERS))
        },
    }


def _band(band: tuple[float, float] | None) -> Document:
    return {"low_frequency_mhz": band[0], "high_frequency_mhz": band[1]} if band else {}


def _line(notice: Document) -> str:
    sets = notice["configurations"]
    sizes = [
        f"configuration {each['configuration']} of " * (len(sets) > 1) + counted(each["satellites"], "satellite")
        for each in sets
    ]
    masks = [counted(len(notice["masks"]), "pfd mask")] if "masks" in notice else []
    return f"Notice {notice['notice']} {notice['name']}".strip() + f": {listed(sizes + masks)}."
