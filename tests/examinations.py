"""Filings for the tests of kind `examination`. None is a real one."""

from core.studies.examination.setting import Setting
from core.studies.registry import STUDIES, parse_scenario
from tests.mask_scenarios import flat, planes
from tests.scenarios import changed

SAMPLE = {0: {0: 30, 2: 12, 10: -5, 50: -19}}
QUICK = {"search_step_deg": 5, "duration_s": 600, "max_cpu_s": 0.1}


def in_band(xml, low_mhz, high_mhz):
    return xml.replace(
        'low_freq_mhz="10700" high_freq_mhz="12750"', f'low_freq_mhz="{low_mhz}" high_freq_mhz="{high_mhz}"'
    )


def pfd(level_db, low_mhz=10700, high_mhz=12750, **more):
    return {"xml": in_band(flat(level_db), low_mhz, high_mhz), **more}


def eirp_xml(element, tables, low_mhz, high_mhz, head=""):
    """As filed masks spell it. `tables` is by latitude and angle; or by latitude, pointing and longitude."""

    def table(points):
        if not isinstance(next(iter(points)), tuple):
            return "".join(f'<eirp d="{angle}">{db}</eirp>' for angle, db in points.items())
        return "".join(
            f'<by_c c="{c}"><by_d d="{d}">'
            + "".join(f'<eirp e="{e}">{db}</eirp>' for e, db in row.items())
            + "</by_d></by_c>"
            for (c, d), row in points.items()
        )

    return (
        f'<satellite_system ntc_id="7" sat_name="TEST"><{element} low_freq_mhz="{low_mhz}" high_freq_mhz="{high_mhz}" '
        f'refbw_khz="40" a_name="latitude" d_name="separation angle" {head}>'
        + "".join(f'<by_a a="{a}">{table(points)}</by_a>' for a, points in tables.items())
        + f"</{element}></satellite_system>"
    )


def uplink(tables=SAMPLE, low_mhz=14000, high_mhz=14500, head="", **more):
    return {"xml": eirp_xml("eirp_mask_es", tables, low_mhz, high_mhz, head), **more}


def between(tables, low_mhz=10700, high_mhz=12750, **more):
    return {"xml": eirp_xml("eirp_mask_ss", tables, low_mhz, high_mhz), **more}


def filing(masks, changes=None):
    """24 satellites at 8000 km, and one station on the uplink."""
    scenario = {
        "kind": "examination",
        "ngso": {"constellation": {"planes": planes(4, 6, altitude_km=8000, inclination_deg=50)}},
        "masks": masks,
        "operating_parameters": {"max_co_frequency": 1, "station_spacing_km": 0},
        "run": {},
    }
    return changed(scenario, changes)


def setting(scenario):
    return Setting(parse_scenario(scenario), STUDIES["mask_epfd"], STUDIES["worst_site"])


def link(scenario):
    (only,) = setting(scenario).links
    return only
