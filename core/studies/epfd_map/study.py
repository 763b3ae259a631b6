"""The `epfd_map` study: each part finds the margin of an `epfd` study at one site."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import partial
from statistics import fmean
from typing import Any

from core.limits.verdicts import overall, worst_margin_db
from core.models.inputs.errors import InputError, refusal
from core.models.sites import Site
from core.studies.common.interface import Estimate, Part, Provenance, Scenario, Study
from core.studies.common.margins import Aim
from core.studies.common.questions.question import shared_warnings
from core.studies.common.questions.trials import answers_of, price_of
from core.studies.common.site.sky_plot import SKY
from core.studies.epfd_map.gist import map_gist
from core.studies.epfd_map.outline import map_outline, used_inputs
from core.studies.epfd_map.result import MapResult, SiteResult
from core.studies.epfd_map.scenario import MapScenario
from core.studies.epfd_map.site_map import site_map
from core.studies.epfd_map.site_tables import sites_csv, sites_geojson
from core.studies.epfd_map.sky import worst_sky_svg
from core.types import Document, Progress

MAX_CPU_HOURS = 1000
_SAMPLED_SITES = 5
_HIDDEN_SITE_S = 0.01
_FINEST_DB = 0.02


def estimate(one: Study[Any], scenario: MapScenario) -> Estimate:
    """From a few sites spread through the list."""
    visible = [site for site in scenario.site_list() if _elevation_deg(scenario, site) >= 0]
    if not visible:
        raise refusal("sites", "No site can see its GSO satellite", None, "at least one site that can")
    some = visible[:: math.ceil(len(visible) / _SAMPLED_SITES)]
    prices = [price_of(one, scenario.at(site, one), _aim(scenario)) for site in some]
    sampled = [price.estimate for price in prices]
    site_s, most_s = fmean(price.usual_s for price in prices), fmean(price.most_s for price in prices)
    if (hours := len(visible) * most_s / 3600) > MAX_CPU_HOURS:
        message = f"The map could take {hours:.3g} CPU hours, and the limit is {MAX_CPU_HOURS}"
        raise refusal("sites", message, len(visible), f"{int(MAX_CPU_HOURS * 3600 / most_s)} sites, or shorter runs")
    return Estimate(
        kind="epfd_map",
        step_s=min(each.step_s for each in sampled),
        duration_s=max(each.duration_s for each in sampled),
        max_duration_s=max(each.max_duration_s for each in sampled),
        samples=round(len(visible) * fmean(each.samples for each in sampled)),
        cpu_s=len(visible) * site_s,
        max_cpu_s=len(visible) * most_s,
        further_parts_s=0,
        longest_part_s=max(price.usual_s for price in prices),
        warnings=shared_warnings([each.warnings for each in sampled]),
    )


def plan(one: Study[Any], scenario: MapScenario) -> list[Part]:
    sites = scenario.site_list()
    seen = [_elevation_deg(scenario, site) >= 0 for site in sites]
    site_s = estimate(one, scenario).cpu_s / sum(seen)
    return [
        Part({"site": site.document()}, site_s if visible else _HIDDEN_SITE_S)
        for site, visible in zip(sites, seen, strict=True)
    ]


def run(one: Study[Any], scenario: MapScenario, part: Part, progress: Progress) -> Document:
    site = Site.model_validate(part.spec["site"])
    elevation_deg = _elevation_deg(scenario, site)
    place = site.model_dump(include={"name", "latitude_deg", "longitude_deg"})
    place |= {"gso_visible": elevation_deg >= 0, "gso_elevation_deg": round(elevation_deg, 3)}
    if elevation_deg < 0:
        return {
            **place,
            "verdict": "not_applicable",
            "verdict_reason": "The site cannot see its GSO satellite all day.",
        }
    try:
        own: Scenario | InputError = scenario.at(site, one)
    except InputError as error:
        own = error
    (answer,) = answers_of(one, [own], _aim(scenario), progress)
    found = answer.model_dump(include=set(SiteResult.model_fields)) | (answer.run or {})
    return place | found | ({"verdict_reason": f"The site could not be run. {answer.error}"} if answer.error else {})


def _aim(scenario: MapScenario) -> Aim:
    """An open verdict is sampled as far as the cap allows."""
    return Aim(scenario.run.precision_db, _FINEST_DB)


def combine(scenario: MapScenario, partials: Iterable[Document]) -> MapResult:
    sites = [SiteResult.model_validate(document) for document in partials]
    shared = shared_warnings([site.warnings for site in sites if site.duration_s is not None])
    for site in sites:
        site.warnings = [warning for warning in site.warnings if warning not in shared]
    if own := sum(bool(site.warnings) for site in sites):
        shared.append(f"sites: {own} of the sites have warnings of their own.")
    heard = [site for site in sites if site.max_epfd_db is not None]
    tally = Counter(
        site.verdict.replace("_", " ") if site.gso_visible else "no view of the GSO satellite" for site in sites
    )
    counts = ", ".join(f"{label} {count}" for label, count in tally.most_common())
    return MapResult(
        kind="epfd_map",
        name=scenario.name,
        verdict=overall(site.verdict for site in sites),
        verdict_reason=f"Sites: {counts}. This verdict speaks of these sites only, and not of the ground between them.",
        warnings=shared,
        provenance=Provenance(scenario_sha256=scenario.sha256()),
        worst_margin_db=worst_margin_db(site.worst_margin_db for site in sites),
        max_epfd_db=max((site.max_epfd_db for site in sites if site.max_epfd_db is not None), default=None),
        reference_bandwidth_khz=scenario.reference_bandwidth_khz,
        worst_site=min(heard, key=_mildness, default=None),
        sites=sites,
    )


def _elevation_deg(scenario: MapScenario, site: Site) -> float:
    return scenario.gso_at(site).elevation_range_deg()[0]


def _mildness(site: SiteResult) -> tuple[float, float]:
    return math.inf if site.worst_margin_db is None else site.worst_margin_db, -(site.max_epfd_db or 0)


def map_study(one: Study[Any]) -> Study[MapScenario]:
    """`one` is the study of a single site."""
    return Study(
        title="epfd over many sites",
        source=one.source,
        scenario_type=MapScenario,
        result_type=MapResult,
        estimate=partial(estimate, one),
        plan=partial(plan, one),
        run=partial(run, one),
        combine=combine,
        files={
            "map.png": partial(site_map, "png"),
            "map.svg": partial(site_map, "svg"),
            "sites.csv": sites_csv,
            "sites.geojson": sites_geojson,
        },
        scenario_files={SKY.file: worst_sky_svg},
        gist=map_gist,
        outline=map_outline,
        assumptions=one.assumptions,
        used_inputs=used_inputs,
    )
