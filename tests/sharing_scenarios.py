"""The examples of the three sharing studies, cut down to a fraction of a second."""

import arcguard
from tests.scenarios import changed

HOSTILE_NAME = "=1+1 <b>$x$</b>"
_OTHER = {"uplink": {"input_power_dbw": -25, "min_separation_deg": 45, "earth_stations": 1}}
_CHANGES = {
    "heo_worst_case": {"simulation.duration_s": 43_200, "simulation.step_s": 30, "other_systems": [_OTHER]},
    "mss_into_fixed": {
        "routes": arcguard.example("mss_into_fixed")["routes"][4:6],
        "routes.0.name": HOSTILE_NAME,
        "azimuth_sweep.step_deg": 30,
        "run.duration_s": 7200,
    },
    "srs_sharing": {
        "fixed_service.gso.random_routes.count": 10,
        "fixed_service.non_gso.constellation.shells.0.altitude_km": 20_000,
        "fixed_service.non_gso.random_routes.count": 2,
        "fixed_service.non_gso.duration_s": 20_000,
        "relay_users.duration_s": 40_000,
    },
}
SHORT = {kind: changed(arcguard.example(kind), {"name": HOSTILE_NAME, **each}) for kind, each in _CHANGES.items()}
