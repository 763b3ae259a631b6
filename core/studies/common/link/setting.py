"""A scenario's `gso.link`, worked out. Its criteria become limits, so that whatever judges a limit judges them."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from core.limits.limit import LINK_IMPACT, LINK_TABLE, Limit
from core.models.inputs.errors import refusal
from core.models.link import Link
from core.models.victim import Victim
from core.physics import propagation, rain
from core.physics.constants import GSO_RADIUS_KM
from core.physics.downlink import RAIN_TEMPERATURE_K, Downlink
from core.physics.geometry import slant_range_km
from core.physics.units import to_db
from core.statistics.costs import Cost
from core.statistics.distributions import BINS_PER_DB
from core.types import Floats

NO_INTERFERENCE = np.zeros(1)
_LEAST_I_N_DB, _MOST_I_N_DB = -90, 95
"""The first costs under a ten-thousandth of the least criterion, and the second breaks the strongest link."""
_USUAL_C_N_DB, _USUAL_RATE_MM_H, _NEAR_A_MODE_DB = 35, 180, 0.1
_P618_RANGE = f"{rain.LEAST_PERCENT:g} to {rain.MOST_PERCENT:g} %"


class Criterion(NamedTuple):
    field: str
    """Under `criteria`."""
    allowed: float
    """As given."""
    limit: Limit
    scale: float = 1.0
    """Turns the mean of the limit's cost into the criterion's own unit."""


def epfd_to_i0_n0_db(victim: Victim, temperature_k: float) -> float:
    """S.1592 eq. (22) solved for I0/N0. Any polarization isolation is already in the epfd."""
    area_dbm2 = victim.pattern.boresight_gain_dbi + propagation.isotropic_aperture_dbm2(victim.frequency_ghz)
    return round(area_dbm2 - propagation.noise_dbw_hz(temperature_k) - to_db(victim.reference_bandwidth_khz * 1e3), 3)


class LinkSetting:
    """An inclined satellite is taken at its lowest."""

    def __init__(self, link: Link, victim: Victim) -> None:
        temperature_k = victim.gso.earth_station.noise_temperature_k
        assert temperature_k
        self.given, self._victim, self.elevation_deg = link, victim, victim.gso.elevation_range_deg()[0]
        self.epfd_to_i_n_db = round(epfd_to_i0_n0_db(victim, temperature_k) + to_db(link.overlap_percent / 100), 3)
        self.downlink = Downlink(
            clear_sky_c_n_db=self._c_n_db(temperature_k),
            threshold_db=link.threshold_c_n_db,
            rain=self._rain(),
            interference_fades=link.interference_fades,
            sky_noise=link.sky_noise * RAIN_TEMPERATURE_K / temperature_k,
            outage_stops_throughput=link.outage_stops_throughput,
            modes=tuple((mode.c_n_db, mode.spectral_efficiency) for mode in link.modes or ()),
        )
        self.unavailability_percent = float(self.downlink.unavailability_percent(NO_INTERFERENCE)[0])
        self.efficiency = float(self.downlink.mean_efficiency(NO_INTERFERENCE)[0])
        self._require_a_working_link()
        self.rise_points, self.loss_percent = _costs(self.downlink, self.epfd_to_i_n_db)

    def _c_n_db(self, temperature_k: float) -> float:
        link, victim = self.given, self._victim
        if link.clear_sky_c_n_db is not None:
            return link.clear_sky_c_n_db
        assert link.eirp_dbw is not None and link.carrier_bandwidth_mhz
        range_km = float(slant_range_km(np.array(GSO_RADIUS_KM), math.sin(math.radians(self.elevation_deg))))
        loss_db = propagation.free_space_loss_db(range_km, victim.frequency_ghz) + (link.other_losses_db or 0)
        noise_dbw = propagation.noise_dbw_hz(temperature_k) + to_db(1e6 * link.carrier_bandwidth_mhz)
        return round(link.eirp_dbw - loss_db + victim.pattern.boresight_gain_dbi - noise_dbw, 3)

    def _rain(self) -> rain.RainPath | None:
        given, frequency_ghz = self.given.rain, self._victim.frequency_ghz
        if given == "none" or min(given.rate_mm_h, depth_km := given.height_km - given.station_height_km) < 1e-6:
            return None
        if not rain.P838_RANGE_GHZ[0] <= frequency_ghz <= rain.P838_RANGE_GHZ[1]:
            allowed = '{} to {}, or gso.link.rain "none"'.format(*rain.P838_RANGE_GHZ)
            raise refusal("frequency_ghz", "Outside the range of the rain model of P.838", frequency_ghz, allowed)
        latitude_deg = self._victim.gso.earth_station.latitude_deg
        return rain.RainPath(frequency_ghz, latitude_deg, self.elevation_deg, given.tilt_deg, given.rate_mm_h, depth_km)

    def _require_a_working_link(self) -> None:
        link, c_n_db = self.given, self.downlink.clear_sky_c_n_db
        if c_n_db <= link.threshold_c_n_db:
            message = f"The link is down even in a clear sky, where C/N is {c_n_db:.2f} dB"
            raise refusal("gso.link.threshold_c_n_db", message, link.threshold_c_n_db, f"below {c_n_db:.2f}")
        if not self.efficiency:
            message = f"The link carries nothing even in a clear sky, where C/N is {c_n_db:.2f} dB"
            raise refusal("gso.link.modes", message, None, "a first mode that works there; S.2131 begins at -8.9 dB")
        if c_n_db > _MOST_I_N_DB + link.threshold_c_n_db:
            raise refusal("gso.link.eirp_dbw", f"Gives a C/N of {c_n_db:.0f} dB", link.eirp_dbw, "a C/N up to 60 dB")

    @property
    def _beyond_p618(self) -> str | None:
        """How rain alone leaves the range of the model, if it does."""
        if self.downlink.rain is None or 0 < self.unavailability_percent < rain.MOST_PERCENT * (1 - 1e-9):
            return None
        side = f"over {rain.MOST_PERCENT:g}" if self.unavailability_percent else f"under {rain.LEAST_PERCENT:g}"
        return f"rain alone takes the link down for {side} % of the time, and P.618 holds for {_P618_RANGE}"

    @cached_property
    def criteria(self) -> list[Criterion]:
        given, found = self.given.criteria, []
        if loss := given.max_throughput_loss_percent:
            limit = self._limit("throughput_loss", self.loss_percent, loss)
            found.append(Criterion("max_throughput_loss_percent", loss, limit))
        if points := given.max_unavailability_rise_points:
            field = "max_unavailability_rise_points"
            unseen = rain.LEAST_PERCENT if self._beyond_p618 else 0  # the most that the fades left out could add
            self._require_known(field, points, points > unseen and (not unseen or not self.unavailability_percent))
            found.append(
                Criterion(field, points, self._limit("unavailability_rise", self.rise_points, points - unseen))
            )
        if relative := given.max_relative_unavailability_rise_percent:
            field, base = "max_relative_unavailability_rise_percent", self.unavailability_percent
            self._require_known(field, relative, base > 0 and not self._beyond_p618)
            limit = self._limit("relative_unavailability_rise", self.rise_points, relative / 100 * base)
            found.append(Criterion(field, relative, limit, 100 / base))
        for index, each in enumerate(given.i_n):
            point = round(each.i_n_db - self.epfd_to_i_n_db, 3), each.percent_not_exceeded
            name = f"{LINK_TABLE}/i_n/{each.i_n_db:g}dB"
            limit = Limit(name, LINK_TABLE, "link_i_n", self._victim.reference_bandwidth_khz, (point,))
            found.append(Criterion(f"i_n[{index}]", each.i_n_db, limit))
        return found

    def _limit(self, name: str, cost: Cost, allowed: float) -> Limit:
        bandwidth_khz = self._victim.reference_bandwidth_khz
        return Limit(f"{LINK_TABLE}/{name}", LINK_TABLE, LINK_IMPACT, bandwidth_khz, (), allowance=(cost, allowed))

    def _require_known(self, field: str, value: float, is_known: bool) -> None:
        if not is_known:
            why = self._beyond_p618 or "with no rain the link is never down, so a rise is relative to nothing"
            allowed = f"only where rain alone takes the link down for {_P618_RANGE} of the time"
            raise refusal(f"gso.link.criteria.{field}", f"Cannot be judged: {why}", value, allowed)

    def warnings(self) -> Iterator[str]:
        given, downlink, frequency_ghz = self.given.rain, self.downlink, self._victim.frequency_ghz
        if given != "none" and downlink.rain is None:
            yield "gso.link.rain: the rate is 0, or the station is at or above the rain's height, so nothing fades."
        if downlink.rain and frequency_ghz > rain.P618_HIGHEST_GHZ:
            yield f"gso.link.rain: P.618 holds up to {rain.P618_HIGHEST_GHZ} GHz, not {frequency_ghz:g} GHz."
        if downlink.rain and downlink.rain.rate_mm_h > _USUAL_RATE_MM_H:
            yield (
                f"gso.link.rain.rate_mm_h: {downlink.rain.rate_mm_h:g} is above the usual 0 to {_USUAL_RATE_MM_H}. "
                "It is the rate exceeded for 0.01 % of the year, and not the year's total."
            )
        if self._beyond_p618:
            yield f"gso.link.rain: {self._beyond_p618}. The unavailability is understated."
        if downlink.clear_sky_c_n_db > _USUAL_C_N_DB:
            yield f"gso.link: a clear-sky C/N of {downlink.clear_sky_c_n_db:.1f} dB is very high. Check the units."
        if any(0 <= downlink.clear_sky_c_n_db - least_db < _NEAR_A_MODE_DB for least_db, _ in downlink.modes):
            yield (
                f"gso.link.modes: the clear-sky C/N is within {_NEAR_A_MODE_DB} dB of a mode's least, so almost any "
                "interference costs that mode."
            )


@lru_cache(maxsize=8)
def _costs(downlink: Downlink, epfd_to_i_n_db: float) -> tuple[Cost, Cost]:
    """Of a steady epfd: the rise in unavailability, in points, and the loss of throughput, in per cent."""

    def cost(of_i_n: Callable[[Floats], Floats]) -> Cost:
        first, last = (round((db - epfd_to_i_n_db) * BINS_PER_DB) for db in (_LEAST_I_N_DB, _MOST_I_N_DB))
        return Cost(first, last, lambda epfd_db: np.maximum(of_i_n(10 ** ((epfd_db + epfd_to_i_n_db) / 10)), 0))

    down, carried = downlink.unavailability_percent, downlink.mean_efficiency
    return (
        cost(lambda i_n: down(i_n) - down(NO_INTERFERENCE)),
        cost(lambda i_n: 100 * (1 - carried(i_n) / carried(NO_INTERFERENCE))),
    )
