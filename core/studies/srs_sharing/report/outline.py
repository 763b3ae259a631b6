"""The outline of an `srs_sharing` result."""

from core.reporting import wording
from core.reporting.outline import Outline, Picture, Table
from core.reporting.pieces import Row, by_column, by_row, label, labelled
from core.studies.common.sharing.facts import from_to, spread_of
from core.studies.srs_sharing.report.files import deployments, exceedances
from core.types import Document

_NAME, _VERDICT, _MARGIN = ("", "label", ""), ("Verdict", "verdict", ""), ("Margin, dB", "margin_db", "+.2f")
_LINK: list[Row] = [
    ("Beamwidth, °", "beamwidth_deg", ".2f"),
    ("e.i.r.p., dBW", "eirp_dbw", ".2f"),
    ("Range, km", "range_km", ".0f"),
    ("Path loss, dB", "path_loss_db", ".2f"),
    ("pfd, dB(W/m²)", "pfd_db", ".2f"),
    ("in a bandwidth of, kHz", "reference_bandwidth_khz", "g"),
    ("System temperature, K", "system_temperature_k", "g"),
    ("Eb/N0, dB", "eb_n0_db", ".2f"),
    ("Theoretical Eb/N0, dB", "theoretical_eb_n0_db", ".2f"),
    ("Required Eb/N0, dB", "required_eb_n0_db", ".2f"),
    _MARGIN,
]
_PFD: list[Row] = [
    _NAME,
    ("Worst margin, dB", "worst_margin_db", "+.2f"),
    ("At, °", "worst_arrival_deg", "g"),
    _VERDICT,
]
_SYSTEM: list[Row] = [
    _NAME,
    ("Noise, dBW", "noise_dbw", ".1f"),
    ("I, dBW", "interference_dbw", ".1f"),
    ("I, dB(W/MHz)", "interference_dbw_mhz", ".1f"),
    ("pfd, dB(W/m²) in 1 MHz", "max_pfd_db", ".1f"),
]
_ROUTE: list[Row] = [
    ("Route", "label", ""),
    ("FDP, %", "fdp_percent", ".3g"),
    ("Highest I/N, dB", "max_i_n_db", "+.2f"),
]
_OVER_THE_LIFE: list[Row] = [
    ("At, s", "max_i_n_time_s", ".1f"),
    ("Never above, dB", "ceiling_i_n_db", "+.2f"),
    ("FDP's 95 % interval", "interval", ""),
    ("Simulated", "length", ""),
    _VERDICT,
]
_SEPARATION: list[Row] = [
    _NAME,
    ("e.i.r.p., dBW", "eirp_density_dbw", ".1f"),
    ("Loss needed, dB", "required_loss_db", ".1f"),
    ("Mode (1), km", "distance_km", ".1f"),
    ("Line of sight, km", "line_of_sight_km", ".1f"),
]
_RELAY: list[Row] = [
    _NAME,
    ("Distance, km", "distance_km", ".1f"),
    ("I, dB(W/kHz)", "interference_dbw_khz", ".1f"),
    _MARGIN,
    ("Least, km", "min_distance_km", ".1f"),
    _VERDICT,
]
_LINKS_A_TABLE, _WORST_ROUTES = 4, 10


def srs_outline(result: Document) -> Outline:
    outline: Outline = []
    if result["link_budget"]:
        links = [(label(link, index), link) for index, link in enumerate(result["link_budget"]["links"])]
        for first in range(0, len(links), _LINKS_A_TABLE):
            outline.append(by_column("Link budgets (SA.1626 Table 3)", _LINK, links[first : first + _LINKS_A_TABLE]))
    if result["pfd_compliance"]:
        outline.append(by_row("pfd against the masks", _PFD, labelled(result["pfd_compliance"]["satellites"])))
        outline.append(Picture("pfd.svg", "pfd against the angle of arrival. A dot marks each worst margin."))
    if result["separation_distance"]:
        outline += _separation(result["separation_distance"])
    if result["relay_protection"]:
        outline.append(by_row("Protection of relay satellites (Table 6)", _RELAY, labelled(result["relay_protection"])))
    if result["fixed_service"] and (systems := result["fixed_service"]["systems"]):
        outline.append(by_row("Single-entry pfd for the fixed service (Table 4)", _SYSTEM, labelled(systems)))
    for name, found in deployments(result).items():
        orbit = "GSO" if name == "gso" else "non-GSO"
        outline.append(f"Fixed service under {orbit} satellites: {_judged(found)}")
        outline.append(_routes(orbit, found["routes"]))
    if result["relay_users"]:
        outline.append(f"Research station under a relay's users: {_judged(result['relay_users'])}")
    if exceedances(result):
        outline.append(Picture("cdf.svg", "The simulated distributions, with their limits."))
    return outline


def _judged(found: Document) -> str:
    """Results of the first release have no intervals."""
    text = f"{wording.verdict(found['verdict'])}. {found['verdict_reason']}"
    if interval := found.get("percent_exceeded_interval"):
        text += f" The share's 95 % interval is {from_to(interval, '.3g', '%')}."
    return f"{text} The run has {spread_of(found['run'])}." if "run" in found else text


def _routes(orbit: str, routes: list[Document]) -> Table:
    worst, fields = sorted(labelled(routes), key=lambda route: -route["fdp_percent"])[:_WORST_ROUTES], _ROUTE
    if "fdp_interval_percent" in worst[0]:
        fields = [*_ROUTE, *_OVER_THE_LIFE]
        for route in worst:
            route["interval"] = from_to(route["fdp_interval_percent"], ".3g", "")
            route["length"] = wording.duration(route["run"]["duration_s"])
    return by_row(f"The routes with the highest FDP, {orbit}", fields, worst, detail=True)


def _separation(found: Document) -> Outline:
    rows = labelled(found["transmitters"])
    judged = [("Actual, km", "actual_distance_km", "g"), _VERDICT] * (found["verdict"] != "not_applicable")
    title = f"Separation distances (Table 5), with levels in {found['reference_bandwidth_khz']:g} kHz"
    note = (
        f"Mode (1) gives no distance below {found['distance_km'][0]:.1f} km. The line-of-sight figures are estimates "
        "outside that procedure, from free space and gases alone."
    )
    return [
        by_row(title, _SEPARATION + judged, rows),
        *[note] * any(row["line_of_sight_km"] is not None for row in rows),
        Picture("separation.svg", "The loss of mode (1) against distance, and the loss that each transmitter needs."),
    ]
