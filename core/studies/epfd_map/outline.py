"""What a reader is told of a map."""

from core.reporting import wording
from core.reporting.outline import Outline, Picture, Table
from core.reporting.wording import epfd_unit
from core.studies.common.link.outline import figures_table
from core.studies.common.site.sky_plot import SKY
from core.types import Document

_SITES_SHOWN = 10


def map_outline(result: Document) -> Outline:
    heard = [site for site in result["sites"] if site["max_epfd_db"] is not None]
    heard.sort(key=lambda site: (site["worst_margin_db"] is None, site["worst_margin_db"] or 0, -site["max_epfd_db"]))
    unit, headings = epfd_unit(result), ("Site", "Highest epfd", "Worst pass", "Margin", "Verdict")
    every = Table(f"Every site, {unit}", headings, _site_rows(result["sites"]), detail=True)
    return [
        Picture("map.svg", "Each site's verdict and margin."),
        Table(f"The worst of {len(result['sites'])} sites, {unit}", headings, _site_rows(heard[:_SITES_SHOWN])),
        *([every] if len(every.rows) > len(heard[:_SITES_SHOWN]) else []),
        *figures_table("Site", [(wording.place(site), site.get("link")) for site in result["sites"]]),
        SKY,
    ]


def _site_rows(sites: list[Document]) -> list[tuple[str, ...]]:
    return [
        (
            wording.place(site),
            *(
                wording.level(site[name]) if site["duration_s"] else ""
                for name in ("max_epfd_db", "worst_pass_epfd_db")
            ),
            wording.margin(site["worst_margin_db"]),
            site["verdict"],
        )
        for site in sites
    ]


def used_inputs(scenario: Document) -> Document:
    """The station's own position is not used."""
    station = {name: value for name, value in scenario["gso"]["earth_station"].items() if "itude_" not in name}
    return scenario | {"gso": scenario["gso"] | {"earth_station": station}}
