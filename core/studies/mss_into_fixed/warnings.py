"""Where a scenario leaves the range of M.1319 or of the models that it uses."""

from collections import defaultdict
from collections.abc import Iterator

from core.models.routes import radio_horizon_km
from core.studies.mss_into_fixed.inputs.fading import FadeSeries, MeasuredFades, P530Edition17, P530Fading
from core.studies.mss_into_fixed.inputs.objectives import FmSignal
from core.studies.mss_into_fixed.simulation.links import HopLink, RouteLinks
from core.studies.mss_into_fixed.simulation.timing import MssModel

BAND_GHZ = (2.16, 2.2)
GRADIENTS = (-860, -150)
_LOWEST_GHZ_KM = 15
_PLACES_NAMED = 3


def scenario_warnings(model: MssModel) -> list[str]:
    """A warning that holds in many places is given once."""
    places = defaultdict(list)
    for index, block in enumerate(model.scenario.mss.carriers.blocks):
        if not BAND_GHZ[0] <= block.start_ghz <= BAND_GHZ[1]:
            text = f"M.1319 is written for {BAND_GHZ[0]} to {BAND_GHZ[1]} GHz."
            places[text].append(f"mss.carriers.blocks[{index}].start_ghz")
    for index, route in enumerate(model.routes):
        for text in _route_warnings(model, route):
            places[text].append(f"routes[{index}]")
        for hop in route.hops:
            for text in _hop_warnings(hop, model.duration_s):
                places[text].append(hop.path)
    return [f"{named(paths)}: {text}" for text, paths in places.items()] + model.doubts(model.duration_s)


def named(paths: list[str]) -> str:
    more = len(paths) - _PLACES_NAMED
    return ", ".join(paths[:_PLACES_NAMED]) + f" and {more} more" * (more > 0)


def _route_warnings(model: MssModel, route: RouteLinks) -> Iterator[str]:
    if not model.payload.heard_beams(route.hops).size:
        yield "No carrier falls inside the receivers' band, so there is no interference."
    drawn_s = [hop.fading.step_s for hop in route.hops if isinstance(hop.fading, P530Fading | MeasuredFades)]
    if (rule := route.performance.unavailable) and max(drawn_s, default=0) >= rule.consecutive_s:
        yield "Each fade drawn lasts consecutive_s or more, so every deep one is discounted as unavailable time."
    signal, objectives = route.performance.signal, route.performance.objectives
    if isinstance(signal, FmSignal) and any(
        each.c_ni_db is None and route.required_db(each) <= signal.threshold_db for each in objectives
    ):
        yield f"The FM equations hold from a C/N of {signal.threshold_db:g} dB, so an objective is raised to that."


def _hop_warnings(hop: HopLink, duration_s: float) -> Iterator[str]:
    span, fading = hop.listener.span, hop.fading
    if span.length_km > radio_horizon_km(*span.heights_m) and not hop.given.obstruction_loss_db:
        yield "The antennas cannot see each other over a smooth Earth; give their height_m or an obstruction_loss_db."
    if isinstance(fading, P530Fading) and hop.radio.frequency_ghz * span.length_km < _LOWEST_GHZ_KM:
        yield f"P.530 holds for hops of {_LOWEST_GHZ_KM} km divided by the frequency in GHz, or longer."
    gradient = fading.refractivity_gradient if isinstance(fading, P530Edition17) else None
    if gradient is not None and not GRADIENTS[0] <= gradient <= GRADIENTS[1]:
        yield f"P.530 holds for a refractivity_gradient from about {GRADIENTS[0]} to {GRADIENTS[1]}."
    if isinstance(fading, FadeSeries) and len(fading.fades_db) * fading.step_s > duration_s:
        yield "The run ends before the record of fades does, and leaves the rest of it out."
