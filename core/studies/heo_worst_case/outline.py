"""The outline of a `heo_worst_case` result."""

from core.reporting.outline import Outline, Picture, Table
from core.reporting.pieces import Row, by_column, by_row
from core.studies.common.sharing.facts import spread_of
from core.types import Document

STEPS: list[Row] = [
    ("Frequency, GHz", "frequency_ghz", "g"),
    ("Reference bandwidth, kHz", "reference_bandwidth_khz", "g"),
    ("Power into the antenna, dBW", "input_power_dbw", ".2f"),
    ("Separation from the GSO arc, °", "min_separation_deg", "g"),
    ("With the GSO inclination, °", "separation_deg", ".2f"),
    ("Gain towards the GSO satellite, dBi", "transmit_gain_dbi", ".2f"),
    ("e.i.r.p. towards it, dBW", "eirp_dbw", ".2f"),
    ("pfd, dB(W/m²)", "pfd_db", ".2f"),
    ("Receiving gain, dBi", "receive_gain_dbi", ".2f"),
    ("Effective aperture, dB(m²)", "effective_aperture_dbm2", ".2f"),
    ("Interference from one, dBW", "single_interference_dbw", ".2f"),
    ("Interference from one, dB(W/Hz)", "single_interference_dbw_hz", ".2f"),
    ("Satellites or earth stations", "count", "d"),
    ("Increase for that number, dB", "count_increase_db", ".2f"),
    ("Interference from all, dB(W/Hz)", "interference_dbw_hz", ".2f"),
    ("Noise temperature, K", "noise_temperature_k", "g"),
    ("Noise, dB(W/Hz)", "noise_dbw_hz", ".2f"),
    ("I0/N0, short term, dB", "i0_n0_db", ".2f"),
    ("ΔT/T, short term, %", "delta_t_over_t_percent", ".4g"),
    ("I0/N0, long term, dB", "long_term_i0_n0_db", ".2f"),
    ("ΔT/T, long term, %", "long_term_delta_t_over_t_percent", ".4g"),
    ("Margin, dB", "margin_db", "+.2f"),
]
_LEVELS: list[Row] = [("I0/N0, dB", "i0_n0_db", ".2f"), ("ΔT/T, %", "delta_t_over_t_percent", ".4g")]
_CASES = {"downlink": "Downlink", "uplink": "Uplink, clear sky", "uplink_rain": "Uplink, rain"}


def worst_cases(result: Document) -> list[tuple[str, Document]]:
    """Each column of Tables 1 and 2, with its long-term levels beside the others."""
    cases = (result["downlink"], result["uplink"], result["uplink"] and result["uplink"]["rain"])
    return [
        (name, case | {f"long_term_{field}": value for field, value in (case["long_term"] or {}).items()})
        for name, case in zip(_CASES.values(), cases, strict=True)
        if case
    ]


def heo_outline(result: Document) -> Outline:
    cases = worst_cases(result)
    outline: Outline = [
        by_column("The worst case (S.1560 Tables 1 and 2)", STEPS, cases),
        Picture("cdf.svg", "ΔT/T against the percentage of time, and the threshold."),
    ]
    if spread := result["downlink"] and result["downlink"]["at_separations"]:
        outline.append(f"At the separations given, the downlink's ΔT/T is {spread['delta_t_over_t_percent']:.4g} %.")
    if sums := result["all_systems"]:
        rows = [{"case": name, **sums[field]} for field, name in _CASES.items() if sums[field]]
        fields = [("", "case", ""), *_LEVELS, ("Margin, dB", "margin_db", "+.2f"), ("Verdict", "verdict", "")]
        outline += [by_row("All systems together", fields, rows), sums["label"]]
    if result["simulation"]:
        outline += _simulated(result["simulation"])
    counts = [{"case": name, **row} for name, case in cases for row in case["by_count"]]
    fields = [("", "case", ""), ("Number", "count", "d"), ("Time, %", "percent_of_time", "g"), *_LEVELS]
    return [*outline, by_row("By the number that transmit", fields, counts, detail=True)]


def _simulated(found: Document) -> list[str | Table]:
    length = f"The simulation has {spread_of(found['run'])}."
    if found["min_separation_deg"] is None:
        return [f"{length} No active satellite rose."]
    text = (
        f"{length} The satellites came within {found['min_separation_deg']:.2f}° of the station's "
        f"beam and {found['min_arc_separation_deg']:.2f}° of the GSO arc. ΔT/T reached "
        f"{found['max_delta_t_over_t_percent']:.4g} %, {abs(found['overestimate_db']):.2f} dB "
        f"{'below' if found['overestimate_db'] >= 0 else 'above'} the worst case."
    )
    if (ceiling := found.get("ceiling_delta_t_over_t_percent")) is not None:
        text += f" That is at t = {found['max_time_s']:.0f} s, and no instant of the life gives over {ceiling:.4g} %."
    in_view: list[Row] = [("Number", "count", "d"), ("Time, %", "percent_of_time", ".4g")]
    return [
        text,
        by_row(
            "The simulated downlink", [("Exceeded for, %", "percent_exceeded", "g"), *_LEVELS], found["percentiles"]
        ),
        by_row("Active satellites in view", in_view, found["active_in_view"], detail=True),
    ]
