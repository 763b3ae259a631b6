"""A notice's constellation, from its orbit and phase tables (S.1503 D6.3.7)."""

from collections import defaultdict
from collections.abc import Callable

from core.formats.common.conversion import Conversion, listed, numbered, read_each, rounded
from core.formats.common.shells import NEAR_CIRCULAR, ignored_eccentricity, shell_summary
from core.formats.filings.filing import Entry, Filing
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import refusal
from core.physics.constants import DAY_S, EARTH_RADIUS_KM, HOUR_S
from core.types import Document

_REPEAT_PARTS_S = {"rpt_prd_dd": DAY_S, "rpt_prd_hh": HOUR_S, "rpt_prd_mm": 60, "rpt_prd_ss": 1}
_SHORTEST_ORBIT_S = 5000
ELLIPSES = "Some orbits are ellipses, which only a scenario of kind mask_epfd or examination takes."


def read_constellation(filing: Filing) -> Conversion:
    orbits = filing.orbits
    if not orbits:
        raise refusal("", "The database holds masks but no orbits", None, "the SRS file that goes with it")
    if len({orbit.id("orb_id") for orbit in orbits}) < len(orbits):
        raise refusal("table orbit", "Two planes of one configuration have the same orb_id")
    if sum(read_each(orbits, lambda orbit: orbit.number("nbr_sat_pl", 1, MAX_SATELLITES))) > MAX_SATELLITES:
        raise refusal("table orbit", f"The notice has more than {MAX_SATELLITES} satellites")
    shapes = read_each(orbits, lambda orbit: _shape(orbit, filing.warnings))
    planes = [
        {**shape, "arguments_of_latitude_deg": phases}
        for (shape, _), phases in zip(shapes, _phases_deg(filing), strict=True)
    ]
    value = {"planes": planes, "orbit_model": "s1503", **_keeping(filing)}
    summary = [f"{filing.title}.", *shell_summary(value)]
    ignored = [(e, orbit.id("orb_id")) for (_, e), orbit in zip(shapes, orbits, strict=True) if 0 < e < NEAR_CIRCULAR]
    if ignored:
        filing.warnings.append(ignored_eccentricity(max(ignored)[0], f"orb_id {max(ignored)[1]}"))
    if any(e >= NEAR_CIRCULAR for _, e in shapes):
        filing.warnings.append(ELLIPSES)
    if marked := [orbit.id("orb_id") for orbit in orbits if orbit.flag("act_code") == "S"]:
        filing.warnings.append(f"Kept, though act_code S may mean suppressed: {numbered('plane', marked)}.")
    if repeat_s := _repeat_period_s(filing):
        summary.append(f"The ground tracks repeat: for kind mask_epfd, run.repeat_period_s is {repeat_s:.10g}.")
    return Conversion(value, summary, filing.warnings, repeat_s)


def _shape(orbit: Entry, warnings: list[str]) -> tuple[Document, float]:
    apogee_km, perigee_km = _height_km(orbit, "apog"), _height_km(orbit, "perig")
    eccentricity = (apogee_km - perigee_km) / (apogee_km + perigee_km + 2 * EARTH_RADIUS_KM)
    if eccentricity < 0 or not 100 <= perigee_km <= apogee_km <= 150_000:
        message = f"An apogee of {apogee_km:g} km with a perigee of {perigee_km:g} km is no orbit"
        raise orbit.refusal("apog_km" if "apog_km" in orbit.values else "apog", message, "100 to 150000 km")
    for name in ("apog", "perig"):
        if orbit.optional(f"{name}_km") is None and orbit.optional(f"{name}_exp") is None:
            warnings.append(f"An empty {name}_exp was taken as 0, so that {name} is in km.")
    shape: Document = {"altitude_km": rounded((apogee_km + perigee_km) / 2)}
    if eccentricity >= NEAR_CIRCULAR:
        shape = {"apogee_altitude_km": apogee_km, "perigee_altitude_km": perigee_km}
        shape["perigee_argument_deg"] = orbit.number("perig_arg", -360, 360)
    if orbit.optional("op_ht_km") or orbit.optional("op_ht"):
        least_km = _height_km(orbit, "op_ht")
        if least_km > apogee_km:
            warnings.append(f"An operating height of {least_km:g} km is above its orbit's apogee, and was not used.")
        elif eccentricity >= NEAR_CIRCULAR:
            shape["min_operating_height_km"] = least_km
    shape["inclination_deg"] = orbit.number("inclin_ang", 0, 180)
    return shape | {"node_longitude_deg": orbit.number("long_asc", -360, 360)}, eccentricity


def _height_km(orbit: Entry, name: str) -> float:
    if orbit.optional(f"{name}_km") is not None or name not in orbit.values:
        return orbit.number(f"{name}_km", 0, 1e9)
    exponent = orbit.number(f"{name}_exp", -9, 9) if orbit.optional(f"{name}_exp") else 0
    return rounded(orbit.number(name, 0, 1e9) * 10**exponent)


def _phases_deg(filing: Filing) -> list[list[float]]:
    filed: dict[int, dict[int, float]] = defaultdict(dict)
    ours, repeated = {orbit.id("orb_id") for orbit in filing.orbits}, set[int]()
    for entry in filing.entries("phase", "phase_ang"):
        if (plane := entry.id("orb_id")) in ours and entry.optional("phase_ang") is not None:
            satellite, phase_deg = entry.id("orb_sat_id"), entry.number("phase_ang", -360, 360)
            repeated |= {plane} if satellite in filed[plane] else set()
            if filed[plane].setdefault(satellite, phase_deg) != phase_deg:
                raise entry.refusal("phase_ang", "This satellite is given twice, with different phases")
    phases, guessed = [], []
    for orbit in filing.orbits:
        count, given = orbit.id("nbr_sat_pl"), [phase for _, phase in sorted(filed[orbit.id("orb_id")].items())]
        if len({phase % 360 for phase in given}) <= 1 < count or not given:
            guessed.append(orbit.id("orb_id"))
            given = [rounded(((given or [0])[0] + 360 * place / count) % 360) for place in range(count)]
        elif len(given) != count:
            raise orbit.refusal("nbr_sat_pl", f"The phase table has {len(given)} satellites for this plane")
        elif len({phase % 360 for phase in given}) < count:
            repeated.add(orbit.id("orb_id"))
        phases.append(given)
    if guessed:
        filing.warnings.append(
            f"No distinct phases are filed for {numbered('plane', guessed)}; even spacing is a guess."
        )
    if repeated:
        filing.warnings.append(f"The phase table repeats a row or a phase in {numbered('plane', sorted(repeated))}.")
    return phases


def _keeping(filing: Filing) -> Document:
    """The three cases of S.1503 D6.3.6. A scenario has one of them for its whole constellation."""
    _shared(filing, "f_stn_keep", lambda orbit: orbit.flag("f_stn_keep") == "Y")
    kept, fields = filing.orbits[0].flag("f_stn_keep") == "Y", dict[str, object]()
    if kept and (range_deg := _shared(filing, "keep_rnge", lambda orbit: orbit.optional("keep_rnge") or 0)):
        fields["station_keeping_deg"] = range_deg
    elif kept and filing.orbits[0].optional("keep_rnge") is None:
        filing.warnings.append("Station keeping is filed with no keep_rnge, so its range was taken as 0°.")
    if _shared(filing, "f_precess", lambda orbit: orbit.flag("f_precess") == "Y"):
        rate = _shared(filing, "precession", lambda orbit: orbit.number("precession", -360, 360))
        fields["precession"] = {"deg_per_day": rate}
        if not kept:
            filing.warnings.append("A precession rate is filed without station keeping; the rate was used as filed.")
        if rate > 0 and all(orbit.number("inclin_ang") < 90 for orbit in filing.orbits):
            filing.warnings.append(f"The filed precession of {rate:g}° a day is eastward, but such planes drift west.")
    return fields


def _repeat_period_s(filing: Filing) -> float | None:
    if filing.orbits[0].flag("f_stn_keep") != "Y":
        return None
    period_s = _shared(filing, "rpt_prd", lambda o: sum((o.optional(n) or 0) * s for n, s in _REPEAT_PARTS_S.items()))
    if period_s < _SHORTEST_ORBIT_S:
        filing.warnings.append(f"The filed repeat period, {period_s:g} s, is less than one orbit, and was not used.")
        return None
    return period_s


def _shared(filing: Filing, name: str, read: Callable[[Entry], float]) -> float:
    first, *others = filing.orbits
    if odd := [orbit.id("orb_id") for orbit in others if read(orbit) != read(first)]:
        message = f"Differs between orb_id {first.id('orb_id')} and {listed(odd)}"
        raise refusal(f"table orbit, {name}", message, None, "one value for a whole constellation")
    return read(first)
