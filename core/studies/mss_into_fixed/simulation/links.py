"""The wanted signal on each hop of a route (M.1319 §2.2, steps 1 and 3)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from core.engine.sharing.reception import Listener
from core.engine.sharing.timeline import uniform_draws
from core.models.inputs.errors import InputError, refusal
from core.physics.propagation import free_space_loss_db
from core.physics.units import from_db
from core.studies.mss_into_fixed.fading.fades import FadeCurve
from core.studies.mss_into_fixed.fading.p530 import MAX_OCCURRENCE_PERCENT
from core.studies.mss_into_fixed.inputs.fading import FadeSeries, Fading, NoFading, P530Fading
from core.studies.mss_into_fixed.inputs.objectives import Performance, Quality
from core.studies.mss_into_fixed.inputs.scenario import MssScenario, Radio, RadioHop
from core.types import Floats, Ints

_DEEP_FADE_DB = 30


def held_steps(samples: range, sample_s: float, step_s: float) -> tuple[range, Ints]:
    """The steps of a slower clock that these samples fall in, and which of them holds at each sample."""
    steps = (np.arange(samples.start, samples.stop) * (sample_s / step_s) + 1e-6).astype(np.int64)
    return range(int(steps[0]), int(steps[-1]) + 1), steps - steps[0]


@dataclass(frozen=True)
class HopLink:
    path: str
    given: RadioHop
    radio: Radio
    fading: Fading
    listener: Listener
    key: tuple[int, int, int]
    """Seed, route and hop: each hop fades on its own."""

    @property
    def path_loss_db(self) -> float:
        return free_space_loss_db(self.listener.span.length_km, self.radio.frequency_ghz)

    @cached_property
    def carrier_dbw(self) -> float:
        """Unfaded, at the receiver's input (steps 1a and 1c)."""
        losses_db = self.path_loss_db + self.given.obstruction_loss_db + self.radio.feeder_loss_db
        return self.radio.eirp_dbw + self.listener.pattern.boresight_gain_dbi - losses_db

    @property
    def c_n_db(self) -> float:
        return self.carrier_dbw - self.radio.total_noise_dbw

    @property
    def occurrence_percent(self) -> float | None:
        fading = self.fading
        return (
            fading.p0_percent(self.listener.span, self.radio.frequency_ghz) if isinstance(fading, P530Fading) else None
        )

    @cached_property
    def curve(self) -> FadeCurve:
        return self.fading.curve(self.listener.span, self.radio.frequency_ghz)

    @cached_property
    def _record(self) -> Floats:
        fades_db: Floats = np.array(self.fading.fades_db if isinstance(self.fading, FadeSeries) else [])
        return 10 ** (fades_db / 10)

    def noise_to_carrier(self, samples: range, sample_s: float) -> Floats:
        """N/C at each sample (step 1b). Fades run on unbroken, wherever in the life the satellites are taken from."""
        if isinstance(self.fading, NoFading):
            return np.full(len(samples), from_db(-self.c_n_db))
        steps, which = samples, None
        if self.fading.step_s != sample_s:
            steps, which = held_steps(samples, sample_s, self.fading.step_s)
        if isinstance(self.fading, FadeSeries):
            losses = self._record[np.arange(steps.start, steps.stop) % len(self._record)]
        else:
            losses = self.curve.losses(uniform_draws(self.key, steps))
        losses *= from_db(-self.c_n_db)
        return losses if which is None else losses[which]


@dataclass(frozen=True)
class RouteLinks:
    name: str
    hops: list[HopLink]
    performance: Performance

    @classmethod
    def of(cls, scenario: MssScenario, index: int) -> Self:
        route, hops = scenario.routes[index], []
        for place, (hop, span) in enumerate(zip(route.hops, route.spans(), strict=True)):
            path = f"routes[{index}].hops[{place}]"
            radio, fading = hop.radio or route.radio or scenario.radio, hop.fading or route.fading or scenario.fading
            assert radio is not None and fading is not None
            radio = radio.model_copy(update={"frequency_ghz": hop.frequency_ghz or radio.frequency_ghz})
            try:
                listener = Listener.of(span, radio, scenario.polarization_advantage_db)
            except InputError as error:
                allowed = f"a frequency that the antenna suits ({error})"
                raise refusal(
                    f"{path}.frequency_ghz", "Does not suit the antenna", hop.frequency_ghz, allowed
                ) from None
            hops.append(HopLink(path, hop, radio, fading, listener, (scenario.run.seed, index, place)))
            if (p0 := hops[-1].occurrence_percent or 0) > MAX_OCCURRENCE_PERCENT:
                message = f"The occurrence factor p0 comes to {p0:.4g} %, which P.530 does not cover"
                raise refusal(path, message, None, f"a hop and climate with p0 up to {MAX_OCCURRENCE_PERCENT} %")
        return cls(route.name, hops, route.performance or scenario.performance)

    @property
    def fade_steps_s(self) -> list[float]:
        return [hop.fading.step_s for hop in self.hops if not isinstance(hop.fading, NoFading)]

    @property
    def records_s(self) -> list[float]:
        """The lengths of the hops' records of fades."""
        return [len(x.fading.fades_db) * x.fading.step_s for x in self.hops if isinstance(x.fading, FadeSeries)]

    def fdp_weights(self) -> Floats:
        """Each hop's share of the route's outage without interference; equal shares if there is none."""
        deep_db = min(hop.c_n_db for hop in self.hops) - _DEEP_FADE_DB
        threshold_db = min(map(self.required_db, self.performance.objectives), default=deep_db)
        outages = np.array([hop.curve.percent_exceeded(np.array(hop.c_n_db - threshold_db)) for hop in self.hops])
        weights: Floats = outages / outages.sum() if outages.any() else np.full(len(outages), 1 / len(outages))
        return weights

    def required_db(self, quality: Quality) -> float:
        """In the narrowest of the hops' bandwidths, which asks the most."""
        return round(self.performance.required_db(quality, min(hop.radio.bandwidth_mhz for hop in self.hops)), 3)
