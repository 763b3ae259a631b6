"""Bit error ratios of ideal modems: uncoded, Gray-mapped, in white Gaussian noise."""

import math
from typing import Annotated, Literal

from pydantic import Field

from core.physics.units import from_db, to_db

Modulation = Literal[
    "BPSK",
    "QPSK",
    "8-PSK",
    "16-PSK",
    "16-QAM",
    "64-QAM",
    "256-QAM",
    "1024-QAM",
    "2-FSK",
    "4-FSK",
    "2-FSK non-coherent",
    "4-FSK non-coherent",
]
Ber = Annotated[float, Field(ge=1e-15, le=0.01)]


def states(modulation: Modulation) -> int:
    return {"BPSK": 2, "QPSK": 4}.get(modulation) or int(modulation.partition("-")[0])


def bit_error_ratio(modulation: Modulation, eb_n0_db: float) -> float:
    """The FSK tones are orthogonal."""
    m, x = states(modulation), from_db(eb_n0_db)
    k = math.log2(m)
    if modulation in ("BPSK", "QPSK"):
        return _tail(math.sqrt(2 * x))
    if modulation.endswith("PSK"):
        return 2 / k * _tail(math.sqrt(2 * k * x) * math.sin(math.pi / m))
    if modulation.endswith("QAM"):
        return 4 / k * (1 - 1 / math.sqrt(m)) * _tail(math.sqrt(3 * k * x / (m - 1)))
    if modulation.endswith("FSK"):
        return m / 2 * _tail(math.sqrt(k * x))
    terms = [math.comb(m - 1, n) * math.exp(-n * k * x / (n + 1)) / (n + 1) for n in range(1, m)]
    return m / (2 * (m - 1)) * (sum(terms[::2]) - sum(terms[1::2]))


def required_eb_n0_db(modulation: Modulation, ber: float) -> float:
    from scipy.optimize import brentq  # SciPy is slow to import

    return brentq(lambda eb_n0_db: bit_error_ratio(modulation, eb_n0_db) / ber - 1, -10, 50)


def peak_share_db(modulation: Modulation, rate_mbit_s: float, bandwidth_khz: float) -> float:
    """The share of a carrier's power in the worst reference bandwidth (SA.1626 eq. 1), and never more than all."""
    symbol_s = math.log2(states(modulation)) / (1e6 * rate_mbit_s)
    return to_db(min(symbol_s * 1000 * bandwidth_khz, 1))


def _tail(deviations: float) -> float:
    return math.erfc(deviations / math.sqrt(2)) / 2
