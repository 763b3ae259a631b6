"""SRS databases written by pyopenvba, in both layouts. None is a real filing."""

import random
import tempfile
from functools import cache
from pathlib import Path

import msaccessdb
import pyopenvba

from tests.core.formats.files import zipped

KINDS = {int: "LONG", float: "DOUBLE", str: "TEXT(40)", bytes: "LONGBINARY"}


@cache
def empty():
    with tempfile.TemporaryDirectory() as folder:
        msaccessdb.create(str(path := Path(folder) / "empty.mdb"))
        return path.read_bytes()


def database(**tables):
    made = pyopenvba.AccessDatabase(empty())
    for name, rows in tables.items():
        kinds = {column: KINDS[type(value)] for row in rows for column, value in row.items()}
        made.execute(f"CREATE TABLE [{name}] ({', '.join(f'[{column}] {kind}' for column, kind in kinds.items())})")
        table = made.table(name)
        for row in rows:
            table.insert_row(row)
    return made.to_bytes()


def rows(columns, *values, **shared):
    return [{k: v for k, v in zip(columns.split(), row, strict=True) if v is not None} | shared for row in values]


def mask_xml(pfd_db, low=10700, high=12750):
    row = f'<pfd c="-180">{pfd_db}</pfd><pfd c="180">{pfd_db}</pfd>'
    table = f'<by_b b="-180">{row}</by_b><by_b b="180">{row}</by_b>'
    return (
        f'<satellite_system ntc_id="7" sat_name="NEW"><pfd_mask low_freq_mhz="{low}" high_freq_mhz="{high}" '
        f'refbw_khz="40" type="alpha_deltaLongitude"><by_a a="-90">{table}</by_a><by_a a="90">{table}</by_a></pfd_mask>'
        f"<!-- {random.Random(0).randbytes(9000).hex()} --></satellite_system>"
    ).encode()


PARAMETERS = (
    b'<satellite_system><non_gso_operating_parameters low_freq_mhz="10700" high_freq_mhz="12750">'
    + b"".join(
        b'<min_exclude c="%d"><exclusion_zone_angle a="0">%d</exclusion_zone_angle></min_exclude>' % (plane, 4 + plane)
        for plane in (1, 2, 3)
    )
    + b'<max_co_freq a="0">2</max_co_freq></non_gso_operating_parameters></satellite_system>'
)


def table_4(**changes):
    """Notice 5, with heights as value and exponent and its parameters in columns; and notice 6."""
    kept = {"f_stn_keep": "Y", "keep_rnge": 0.5, "rpt_prd_dd": 1, "rpt_prd_hh": 2, "rpt_prd_mm": 3, "rpt_prd_ss": 4}
    heights = {"apog": 14.02, "apog_exp": 2, "perig": 1398.0, "perig_exp": 0, "op_ht": 1.0, "op_ht_exp": 3}
    more = {"inclin_ang": 52.0, "right_asc": 99.0, "f_precess": "Y", "precession": -3.0}
    planes = (5, 2, 2, 120.0), (5, 1, 3, 10.0), (6, 1, 1, 0.0)
    tables = {
        "non_geo": rows("ntc_id sat_name f_x_zone x_zone", (5, "ÉTOILE", "Y", 8.0), (6, "OTHER", "N", 3.0)),
        "orbit": rows("ntc_id orb_id nbr_sat_pl long_asc", *planes, **kept, **heights, **more),
        "phase": rows("orb_id orb_sat_id phase_ang", (1, 2, 100.0), (1, 1, 5.0), (1, 3, 250.0), ntc_id=5),
        "sat_oper": rows("lat_fr lat_to nbr_op_sat", (-90.0, 30.0, 1), (30.0, 90.0, 3), ntc_id=5),
        "grp": rows(
            "grp_id emi_rcp freq_min freq_max elev_min",
            *((1, "E", 10700.0, 12750.0, 25.0), (2, "E", 17800.0, 18600.0, 10.0), (3, "R", 10700.0, 14500.0, 5.0)),
            ntc_id=5,
        ),
    }
    return database(**tables | {name: change(tables[name]) for name, change in changes.items()})


@cache
def v10():
    """Notice 7: planes 1 and 2 are configuration 1, and the ellipse 3 is configuration 2."""
    return database(
        com_el=rows("ntc_id sat_name", (7, "NEW"), (8, "A GSO NETWORK")),
        non_geo=rows("ntc_id multi_config_type examset_type", (7, "M", "E")),
        orbit=rows(
            "orb_id orbit_set_id apog_km perig_km op_ht_km perig_arg long_asc",
            (1, 1, 1200.0, 1200.0, 1200.0, 0.0, 0.0),
            (2, 1, 1200.0, 1200.0, 1200.0, 0.0, 90.0),
            (3, 2, 39000.0, 1000.0, 20000.0, 270.0, 45.0),
            **{"ntc_id": 7, "nbr_sat_pl": 2, "inclin_ang": 63.4, "f_stn_keep": "N"},
        ),
        phase=rows("orb_id orb_sat_id phase_ang", *((p, k, 90.0 * k) for p in (1, 2, 3) for k in (1, 2)), ntc_id=7),
        epfd_freq=rows(
            "scen_id freq_min freq_max",
            *((1, 10700.0, 12750.0), (2, 10700.0, 12750.0), (3, 17800.0, 18600.0)),
            **{"ntc_id": 7, "emi_rcp": "E"},
        ),
        mask_info=rows(
            "mask_id f_mask freq_min freq_max",
            *((1, "P", 10.7, 12.75), (2, "P", 10.7, 12.75), (3, "P", 17800.0, 18600.0), (4, "P", 17.8, 18.6)),
            *((5, "S", 10.7, 12.75), (9, "R", 10700.0, 12750.0)),
            ntc_id=7,
        ),
        mask_lnk1=rows(
            "scen_id mask_id orb_id sat_orb_id",
            *((1, 1, 1, None), (1, 1, 2, 0), (1, 5, 1, 0), (2, 2, 3, None), (3, 3, -1, None), (3, 4, 2, 1)),
            ntc_id=7,
        ),
        mask_lnk3=rows("ntc_id param_id", (7, 9)),
    )


@cache
def v10_masks():
    return database(
        masks=rows(
            "mask_id f_mask mask",
            (1, "P", b"\x15\x1c junk" + zipped({"mask ntc_id 7 mask_id 1.xml": mask_xml(-171)})),
            (2, "P", b"\xef\xbb\xbf" + mask_xml(-172)),
            (3, "P", zipped({"mask.xml": mask_xml(-173, 17800, 18600)})),
            (9, "R", zipped({"parameters.xml": PARAMETERS})),
            **{"ntc_id": 7, "sat_name": "NEW"},
        )
    )
