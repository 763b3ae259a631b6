"""epfd-down: the search for all dishes at once, and then a job of kind `mask_epfd` for each."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from core.engine.masks.search import Dish, Found
from core.engine.masks.shells import Shell
from core.engine.runs import searches
from core.engine.to_gso.receiver import Aim
from core.limits.verdicts import samples_needed
from core.models.antennas.choices import ReferenceDish
from core.models.inputs.validation import validate
from core.models.masks.mask import PfdMask
from core.physics.arc import visible_half_arc_rad
from core.physics.constants import GSO_RADIUS_KM
from core.physics.geometry import coverage_angle_rad, ground_point_km, wrapped_deg
from core.physics.units import wavelength_m
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.schedule import Geometry
from core.studies.examination.cases import Case
from core.studies.examination.directions.places import aim_of, geometry_of
from core.studies.examination.system import Flight, System
from core.studies.examination.tasks import WholeJob
from core.types import Document, Progress

_ABOVE_THE_HORIZON_DEG = 0.001
"""An end of the visible arc is drawn in by this, so that rounding does not hide the GSO satellite."""
_USUAL_LATITUDE_DEG, _HIGHEST_USUAL_DEG = 30, 60
_SHARED_RUN_FIELDS = {"step_s", "duration_s", "reduce_tracks", "life_s", "precision_db", "max_cpu_s", "seed"}


class Downlink:
    def __init__(self, case: Case, system: System, study: Study[Any], site_search: Study[Any]) -> None:
        self.case, self.system, self._study, self._site_search = case, system, study, site_search
        self._frequency_ghz = case.frequency_ghz(case.row)
        self._antenna = ReferenceDish.model_validate({"pattern": case.row.pattern, "diameter_m": case.row.diameter_m})

    @cached_property
    def dish(self) -> Dish:
        row, limits_db = self.case.row, self.case.row.peak_limits_db()
        pattern = self._antenna.build(self._frequency_ghz)
        return Dish(
            pattern, row.reference_bandwidth_khz, row.min_gso_elevation_deg, tuple(limits_db), tuple(limits_db.values())
        )

    @cached_property
    def flight(self) -> Flight:
        system, beamwidth_deg = self.system, 70 * wavelength_m(self._frequency_ghz) / self._antenna.diameter_m
        rarest = max((percent for row in self.case.rows for _, percent in row.points if percent < 100), default=0)
        return system.flight(
            Geometry(system.satellites.orbits, system.lowest_heights_km, beamwidth_deg, samples_needed(rarest))
        )

    def geometry(self, shell: Shell, found: Found) -> Document:
        """Shifted in longitude, so that the run passes through it (D3)."""
        east_deg = self.system.passing_longitude_deg(shell, self.flight, found.satellite_latitude_deg)
        half_deg = math.degrees(visible_half_arc_rad(ground_point_km(found.latitude_deg, 0))) - _ABOVE_THE_HORIZON_DEG
        offset_deg = float(
            np.clip(wrapped_deg(np.array(found.gso_longitude_deg - found.longitude_deg)), -half_deg, half_deg)
        )
        return geometry_of(
            Aim(found.longitude_deg + offset_deg, found.latitude_deg, found.longitude_deg).shifted(east_deg),
            "D3.1",
            single_epfd_db=round(found.epfd_db, 2),
            plane=self.system.planes[shell.plane] + 1,
            ngso_latitude_deg=found.satellite_latitude_deg,
            ngso_longitude_deg=east_deg,
            alpha_deg=round(found.alpha_deg, 3),
        )

    def scenario(self, aim: Aim, over_life: bool) -> Document:
        """Of kind `mask_epfd`."""
        system, row = self.system, self.case.row
        masks = [mask.model_dump(mode="json", exclude_none=True, exclude={"planes"}) for mask in system.masks]
        others = [
            mask | {"planes": (np.flatnonzero(system.mask_of_plane == at) + 1).tolist()}
            for at, mask in enumerate(masks)
        ]
        run = system.run.model_dump(include=_SHARED_RUN_FIELDS, exclude_none=True)
        if over_life:
            run |= {"method": "lifetime", "duration_s": "auto"} | (
                {} if system.run.method == "lifetime" else {"step_s": "auto"}
            )
        station = {
            "latitude_deg": aim.latitude_deg,
            "longitude_deg": aim.longitude_deg,
            "antenna": self._antenna.document(),
        }
        return {
            "kind": self._study.kind,
            "frequency_ghz": self._frequency_ghz,
            "reference_bandwidth_khz": row.reference_bandwidth_khz,
            "ngso": {"constellation": system.constellation.document()},
            "mask": masks[0],
            **({"plane_masks": others[1:]} if others[1:] else {}),
            "operating_parameters": system.parameters.document(),
            "gso": {
                "satellite_longitude_deg": aim.satellite_longitude_deg,
                "service": row.service,
                "earth_station": station,
            },
            "limits": [row.table],
            "run": run | ({"repeat_period_s": system.repeat_s} if system.repeat_s else {}),
        }

    def task(self, geometry: Document, over_life: bool) -> WholeJob:
        return WholeJob(self._study, self.scenario(aim_of(geometry), over_life), _brief)

    def site_search(self, aim: Aim) -> WholeJob:
        """Over the latitudes that the system serves, with the GSO satellite as high as S.1503 wants it."""
        document = {
            "kind": self._site_search.kind,
            "base": self.scenario(aim, True),
            "area": self.system.parameters.model_dump(include={"min_latitude_deg", "max_latitude_deg"}),
            "min_gso_elevation_deg": self.case.row.min_gso_elevation_deg,
        }
        return WholeJob(self._site_search, document, _brief_of_search)

    def estimate(self, over_life: bool) -> Estimate:
        return self._study.estimate(validate(self._study.scenario_type, self.scenario(self._usual_aim, over_life)))

    def site_search_estimate(self) -> Estimate:
        job = self.site_search(self._usual_aim)
        return job.study.estimate(validate(job.study.scenario_type, job.document))

    @property
    def _usual_aim(self) -> Aim:
        """The slowest satellites are low in the sky, so the worst case usually has a low GSO satellite."""
        latitude_deg = min(max(shell.highest_deg for shell in self.system.shells), _USUAL_LATITUDE_DEG)
        served = self.system.parameters.min_latitude_deg, self.system.parameters.max_latitude_deg
        latitude_deg = float(np.clip(np.clip(latitude_deg, *served), -_HIGHEST_USUAL_DEG, _HIGHEST_USUAL_DEG))
        central_rad = coverage_angle_rad(np.array(GSO_RADIUS_KM), self.case.row.min_gso_elevation_deg)
        return Aim(
            math.degrees(math.acos(math.cos(central_rad) / math.cos(math.radians(latitude_deg)))), latitude_deg, 0.0
        )


class DownlinkSearch:
    """For cases that have the same masks and parameters. Each shell is a part."""

    def __init__(self, links: Sequence[Downlink]) -> None:
        self._links, self._system = links, links[0].system

    def parts(self) -> list[Part]:
        step_deg, shells = self._system.run.search_step_deg, self._system.shells
        return [Part({"shell": at}, searches.cpu_s(x, len(self._links), step_deg)) for at, x in enumerate(shells)]

    def outcome(self, partials: Iterable[Document] | None) -> Document | list[Part]:
        if partials is None:
            return self.parts()
        by_shell, geometries = [partial["found"] for partial in partials], []
        for at, link in enumerate(self._links):
            found = [
                (Found(*own[at]), shell) for own, shell in zip(by_shell, self._system.shells, strict=True) if own[at]
            ]
            worst = min(found, key=lambda pair: (pair[0].rank, pair[0].pace), default=None)
            geometries.append([link.geometry(worst[1], worst[0])] if worst else [])
        return {"geometries": geometries}

    def run(self, part: Part, progress: Progress) -> Document:
        system, shell = self._system, self._system.shells[part.spec["shell"]]
        mask, dishes = system.masks[shell.mask], [link.dish for link in self._links]
        assert isinstance(mask, PfdMask)
        return {"found": searches.search(shell, mask, system.rules, dishes, system.run.search_step_deg, progress)}


def _brief(result: Document) -> Document:
    def found(holder: Document) -> Document:
        return {name: holder[name] for name in ("limits", "percentiles")}

    return {
        **found(result),
        **{name: result["run"][name] for name in ("step_s", "duration_s", "samples")},
        "cdf": {name: result["cdf"][name] for name in ("epfd_db", "percent_exceeded")},
        "warnings": result["warnings"],
        "lifetime": result["lifetime"] and found(result["lifetime"]),
    }


def _brief_of_search(result: Document) -> Document:
    place = {name: result["worst"][name] for name in Aim._fields}
    return {"place": place, "verdict": result["verdict"], "limits": result["confirmation"]["limits"]}
