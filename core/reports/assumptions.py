"""What each kind of study takes for granted besides its inputs. The docs give the reasons."""

from core.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.epfd.scenario import EpfdFields, VictimFields
from core.study import Scenario

_OF_A_VICTIM = [
    f"The Earth is a sphere of radius {EARTH_RADIUS_KM} km, and the GSO has a radius of {GSO_RADIUS_KM} km, as in "
    "Recommendation ITU-R S.1503. At t = 0 the inertial x axis passes through longitude 0.",
    "Propagation is in free space. Only satellites above the victim's horizon contribute, and the victim's dish points "
    "exactly at its GSO satellite.",
    "Levels are scaled from one reference bandwidth to another as if the spectrum were flat.",
    "A margin is the limit less the calculated level, so a negative one is a breach. A point is inconclusive where the "
    "run cannot support a verdict, whatever the sign of its margin.",
    'Where the lines between the points of a limit bind too, the row marked "curve" is the place that decides them.',
    "Article 22 values are those of the 2012 edition of the Radio Regulations; Tables 22-4A, 22-4A1 and 22-4B are "
    "unconfirmed against later ones. The patterns named S.1428, BO.1443 and S.672 follow public implementations, and "
    "are unconfirmed against the ITU texts.",
    "This is not the Radiocommunication Bureau's examination, and no verdict here is a finding of the Bureau.",
]
_OF_A_SIMULATION = [
    "The system is simulated as in Recommendation ITU-R S.1592, Annex 1, with circular orbits. Where beams track, each "
    "link is one beam aimed at its earth station, and only the stations given are served on the victim's frequency. "
    "Beams fixed to the satellite are all on, unless they break the avoidance rule.",
    "A built pass is one that the run did not meet: the constellation is placed so that a satellite crosses the "
    "victim's beam or grazes the exclusion zone, at peak traffic.",
]
_IN_FREE_SPACE = "Paths from satellites are in free space, from the geometric horizon upwards, over a spherical Earth."
_OF_A_KIND = {
    "operational_mask": [
        "The mask is made as in Annex 2 of S.1592, and holds for this site only. The limits are judged on the mask "
        "with traffic above epfd_min, and on the direct simulation below it, where the mask is blind.",
    ],
    "mask_epfd": [
        "The epfd is worked out from the pfd mask and the operating parameters as in Recommendation ITU-R S.1503, "
        "with its bins of 0.1 dB, but at the site given and not at a worst-case geometry.",
    ],
    "heo_worst_case": [
        "The worst case is that of Recommendation ITU-R S.1560, Annex 1: every satellite or earth station that may "
        "transmit does so at its full level, and at the least separation from the GSO arc.",
        "S.1560 sets no threshold for ΔT/T. The verdict is against the one among the inputs.",
        "An inclined GSO satellite reduces each separation by the widest angle at which any place sees it from its "
        "nominal position. In rain, the path to the GSO satellite is taken as dry.",
        "A simulation speaks of one earth station and of the downlink only, so it never turns a failed worst case "
        "into a pass.",
    ],
    "mss_into_fixed": [
        "The system is simulated as in Recommendation ITU-R M.1319-2, Annex 1. Each carrier has a flat spectrum, and "
        "traffic sets how many are on, never their power.",
        _IN_FREE_SPACE,
        "Drawn fades are independent from step to step and from hop to hop. Noise and interference add along a route, "
        "which is pessimistic for a digital one that regenerates at each station.",
        "The formulas of P.530, F.699 and F.1245 follow public implementations. They and the default polarization "
        "advantage are unconfirmed against the ITU texts.",
    ],
    "srs_sharing": [
        "The parts follow Recommendation ITU-R SA.1626-1. It gives no method for a relay's users and does not "
        "describe its fixed-service routes, so that simulation and the random routes are Arcguard's own.",
        _IN_FREE_SPACE,
        "Towards the fixed service, every satellite in view gives its full pfd all the time, over the receiver's "
        "whole band.",
        "Separation distances are by mode (1) of Radio Regulations Appendix 7, for an inland path. That SM.1448 has "
        "the same equations is unconfirmed. A path over sea or coast would need more distance.",
    ],
}


def assumptions(kind: str, scenario_type: type[Scenario]) -> list[str]:
    simulated, has_victim = issubclass(scenario_type, EpfdFields), issubclass(scenario_type, VictimFields)
    return _OF_A_SIMULATION * simulated + _OF_A_KIND.get(kind, []) + _OF_A_VICTIM * has_victim
