"""The `worst_site` study: rounds of trials, and then a whole job at the worst."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import groupby, islice
from typing import Any

from core.limits.regions import possible_regions
from core.limits.verdicts import Verdict
from core.models.inputs.errors import InputError, refusal
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.margins import Aim, Answer, Finding
from core.studies.common.questions import question
from core.studies.common.questions.drawing import site_text
from core.studies.common.questions.paths import varied
from core.studies.common.questions.question import Bases
from core.studies.common.questions.trials import Trials, shared_count
from core.studies.common.site.sky_plot import SKY
from core.studies.worst_site import outline, search
from core.studies.worst_site.gist import search_gist
from core.studies.worst_site.result import SearchSummary, TriedSite, WorstSite, WorstSiteResult
from core.studies.worst_site.scenario import WorstSiteFields
from core.studies.worst_site.search import Search, Victim, mildness
from core.studies.worst_site.space import Space
from core.types import Document, Progress

_UNBROKEN = ("run.duration_s", "run.max_duration_s", "run.start_s", "run.step_s")
_STATION = "gso.earth_station"
_PRICED, _USUAL_ROUNDS = 4, 4


def _over_life(scenario: WorstSiteFields) -> Any:
    """A search needs the whole life at each place, whatever run the base asks for."""
    base = scenario.base
    return varied(type(base), base.document(), {**dict.fromkeys(_UNBROKEN), "run.method": "lifetime"})


class _Problem:
    def __init__(self, bases: Bases, scenario: WorstSiteFields, partials: Iterable[Document] = ()) -> None:
        study, self._base = bases[scenario.base.kind], _over_life(scenario)
        assert study.margins
        self.trials, ground = Trials(study, self._base, partials), study.margins.ground(self._base)
        self.space, wanted = Space(scenario, ground), scenario.diameters_m
        own_m = [self._base.gso.earth_station.antenna.diameter_m]
        self.diameters_m = ground.reference_diameters_m if wanted == "reference" else sorted(set(wanted or own_m))

    def case(self, victim: Victim, samples: int) -> Document:
        """Outside the base's Region, the tables of any Region apply."""
        (latitude_deg, longitude_deg, satellite_deg), region = victim.place, self._base.gso.earth_station.itu_region
        return {
            f"{_STATION}.latitude_deg": latitude_deg,
            f"{_STATION}.longitude_deg": longitude_deg,
            f"{_STATION}.itu_region": region if region and region in _regions(latitude_deg, longitude_deg) else None,
            f"{_STATION}.antenna.diameter_m": victim.diameter_m,
            "gso.satellite_longitude_deg": satellite_deg,
            "run.seed": (self._base.run.seed + samples) % 2**63,
        }

    def ask(self, victims: Sequence[Victim], aim: Aim, samples: int) -> list[Answer]:
        return self.trials.ask([self.case(victim, samples) for victim in victims], aim)


_regions = lru_cache(maxsize=4096)(possible_regions)


def estimate(bases: Bases, scenario: WorstSiteFields) -> Estimate:
    problem = _Problem(bases, scenario)
    if not (places := problem.space.grid()):
        message = "No place in it sees a GSO satellite high enough"
        raise refusal(
            "area", message, None, "another area, other satellite_longitudes_deg or a lower min_gso_elevation_deg"
        )
    if not problem.diameters_m:
        raise refusal("diameters_m", "No table has a dish at this frequency", "reference", "a list of diameters")
    some = places[len(places) // (2 * _PRICED) :: len(places) // _PRICED + 1]
    try:
        dishes = [problem.trials.price(problem.case(Victim(some[0], x), 1), Aim()) for x in problem.diameters_m]
    except InputError as error:
        raise error.within("base", ".") from None
    for size_m, price in zip(problem.diameters_m, dishes, strict=True):
        if price.is_whole:
            message = f"No limit applies to a {size_m:g} m dish here, so there is no margin to search"
            field = "diameters_m" if scenario.diameters_m else "base.limits"
            raise refusal(field, message, None, 'diameters_m "reference", or a limit of your own')
    cases, around = (
        [problem.case(Victim(x, problem.diameters_m[-1]), 1) for x in some],
        4 + 2 * problem.space.by_longitude,
    )
    count = len(places) * sum(
        map(shared_count, problem.trials.groups([problem.case(Victim(some[0], x), 1) for x in problem.diameters_m]))
    )
    count += sum(more for _, more in search.INFILLS)
    usual, most = (search.SHORTLIST + around * sum(search.CLIMBERS[:rounds]) for rounds in (_USUAL_ROUNDS, None))
    stages: list[tuple[Aim | None, float, float]] = [
        (Aim(), count, count),
        (search.CLIMBING_AIM, usual, most),
        (search.FINAL_AIM, search.FINALISTS, search.FINALISTS),
        (None, 1, 1),
    ]
    priced = [
        (list(problem.trials.prices(cases[: None if aim == Aim() else 1], aim)) or dishes, usual, most)
        for aim, usual, most in stages
    ]
    found = question.estimate_of("worst_site", priced, "base")
    return found.model_copy(update={"warnings": [*_run_warnings(scenario), *found.warnings]})


def run(bases: Bases, scenario: WorstSiteFields, part: Part, progress: Progress) -> Document:
    return Trials(bases[scenario.base.kind], _over_life(scenario)).run(part, progress)


def gain_db(bases: Bases, one: WorstSiteFields, other: WorstSiteFields) -> float | None:
    if one.model_dump(exclude={"base"}) != other.model_dump(exclude={"base"}):
        return None
    return bases[one.base.kind].gain_db(_over_life(one), _over_life(other))


def answer(bases: Bases, scenario: WorstSiteFields, partials: Iterable[Document]) -> WorstSiteResult:
    problem = _Problem(bases, scenario, partials)
    found = Search(problem.space, problem.diameters_m, problem.ask)
    winner = found.run()
    (confirmed,) = problem.trials.ask([problem.case(winner, 0)], None)
    if confirmed.result is None:
        raise refusal("base", f"No place could be run. {confirmed.error}")
    own, answers = problem.trials.scenario(problem.case(winner, 0)), found.answers | {winner: confirmed}
    worst = WorstSite(
        **dict(_site(winner, confirmed)),
        verdict=confirmed.verdict,
        gso_elevation_deg=round(own.gso.elevation_range_deg()[0], 2),
        scenario=own.document(),
    )
    by_place = {
        x.place: _site(x, answers[x]) for x in sorted(answers, key=lambda x: mildness(answers[x]), reverse=True)
    }
    verdict, reason = _verdict(worst, confirmed, list(found.answers.values()))
    return WorstSiteResult(
        **question.common_fields(scenario),
        **confirmed.model_dump(
            include=set(WorstSiteResult.model_fields)
            & set(Finding.model_fields) - {"verdict", "verdict_reason", "warnings"}
        ),
        verdict=verdict,
        verdict_reason=reason,
        warnings=[*_run_warnings(scenario), *question.of_base(confirmed.warnings), *_search_warnings(found)],
        worst=worst,
        by_latitude=_by_latitude(problem.space, list(by_place.values()), _site(winner, confirmed)),
        tried=[by_place[place] for place in sorted(by_place)],
        search=_summary(problem, found, winner, len(by_place)),
        confirmation=confirmed.result,
    )


def _site(victim: Victim, answer: Answer) -> TriedSite:
    return TriedSite(**victim.place._asdict(), diameter_m=victim.diameter_m, worst_margin_db=answer.worst_margin_db)


def _by_latitude(space: Space, sites: list[TriedSite], worst: TriedSite) -> list[TriedSite]:
    """The worst site stands for its row, in place of the looks that chose it."""

    def row(site: TriedSite) -> float:
        return space.row_of(site.latitude_deg)

    def order(site: TriedSite) -> tuple[float, bool, bool, float]:
        return row(site), site != worst, site.worst_margin_db is None, site.worst_margin_db or 0

    return [next(group) for _, group in groupby(sorted(sites, key=order), row)]


def _summary(problem: _Problem, found: Search, winner: Victim, places: int) -> SearchSummary:
    space, half_arc_deg = problem.space, problem.space.half_arc_deg(winner.place.latitude_deg)
    latitude_deg, longitude_deg, offset_deg = (
        (float(f"{unit * first:.2g}"), float(f"{unit * last:.2g}"))
        for unit, first, last in zip((1, 1, half_arc_deg), space.steps, found.finest, strict=True)
    )
    return SearchSummary(
        places=places,
        cases=len(found.answers),
        diameters_m=problem.diameters_m,
        by_longitude=space.by_longitude,
        latitude_step_deg=latitude_deg,
        offset_step_deg=offset_deg,
        longitude_step_deg=longitude_deg if space.by_longitude else None,
    )


def _verdict(worst: WorstSite, confirmed: Answer, others: list[Answer]) -> tuple[Verdict, str]:
    where, proof = f"The worst site found is {site_text(worst.model_dump())}.", "This is a search, not a proof."
    if confirmed.verdict == "fail":
        return "fail", f"{where} The epfd there exceeds {confirmed.worst_limit}."
    if confirmed.verdict != "pass":
        return confirmed.verdict, f"{where} {confirmed.verdict_reason}"
    if doubts := [x for x in others if x.error or (x.verdict == "fail" and not x.is_rough)]:
        return "inconclusive", f"{where} It passes, but {len(doubts)} of the trials failed or could not be run. {proof}"
    return "pass", f"{where} The epfd there keeps to every limit applied. {proof}"


def _run_warnings(scenario: WorstSiteFields) -> Iterator[str]:
    own, used = scenario.base.run, _over_life(scenario).run
    if own.method not in ("auto", "lifetime") or own.model_copy(update={"method": "lifetime"}) != used:
        yield "base.run: a search samples the whole life at each place, so this method, step or duration is not used."


def _search_warnings(found: Search) -> Iterator[str]:
    for error in islice(filter(None, (each.error for each in found.answers.values())), 1):
        yield f"area: some places could not be run. The first: {error}"


def worst_site_study(bases: Bases) -> Study[WorstSiteFields]:
    plan, combine = question.in_rounds(partial(answer, bases))

    def confirmed(name: str, result: Document) -> bytes:
        own, study = result["confirmation"], bases[result["confirmation"]["kind"]]
        return (
            study.files[name](own)
            if name in study.files
            else study.scenario_files[name](result["worst"]["scenario"], own)
        )

    return Study(
        title="The worst site",
        source="A search of our own, over S.1592 Annex 1 or S.1503",
        scenario_type=question.with_bases(WorstSiteFields, "WorstSiteScenario", bases),
        result_type=WorstSiteResult,
        estimate=partial(estimate, bases),
        plan=plan,
        run=partial(run, bases),
        combine=combine,
        files={
            "worst.json": question.scenario_json("worst", "scenario"),
            "sites.csv": outline.sites_csv,
            **{f"margins.{form}": partial(outline.margins_plot, form) for form in ("svg", "png")},
            **{name: partial(confirmed, name) for name in ("cdf.csv", "cdf.svg", "cdf.png", SKY.file)},
        },
        link_holder=lambda result: result["confirmation"],
        gist=search_gist,
        outline=lambda result: [
            *outline.search_outline(result),
            *bases[result["confirmation"]["kind"]].outline(result["confirmation"]),
        ],
        assumptions=[
            "Listed earth stations, and cells with a given centre, stay where they are. Other cells are laid afresh "
            "round each site. The search can miss a narrow peak between the places that it tried."
        ],
        gain_db=partial(gain_db, bases),
    )
