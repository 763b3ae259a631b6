"""The jobs that go into a release's backup. They are short, and between them fill in the optional parts of results."""

from tests.mask_scenarios import SMALL, filed, mask_xml
from tests.scenarios import changed, small, small_map
from tests.sharing_scenarios import SHORT

MASK_XML = mask_xml(SMALL)
HALF_FINISHED = small({"name": "Half finished", "run.duration_s": 1200})

_SEARCHES = {
    "ngso.earth_stations": {"layout": "hexagonal", "cell_radius_km": 350, "rings": "auto", "centre": "worst"},
    "ngso.tracking.selection": "longest_dwell",
    "gso.earth_station.noise_temperature_k": 150,
    "run.duration_s": 600,
}
_MASK = {"kind": "operational_mask", "mask.epfd_min_db": -175, "run.duration_s": 600}


def finished_scenarios(stored):
    """By name. `stored` gives {"id": …} for each kind of submission."""
    return {
        "epfd": changed(HALF_FINISHED, {"name": "東京 \\N", "ngso": stored["ngso"], "gso": stored["gso"]}),
        "epfd with searches": small(_SEARCHES),
        "epfd_map": small_map({"run.duration_s": 600}),
        "operational_mask": small(_MASK),
        "mask_epfd": filed(MASK_XML, {"mask": stored["mask"]}),
        **SHORT,
    }
