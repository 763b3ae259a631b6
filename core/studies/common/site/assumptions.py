"""What every study of epfd takes for granted besides its inputs. The docs give the reasons."""

from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM

OF_A_VICTIM = [
    f"The Earth is a sphere of radius {EARTH_RADIUS_KM} km, and the GSO has a radius of {GSO_RADIUS_KM} km, as in "
    "Recommendation ITU-R S.1503. At t = 0 the inertial x axis passes through longitude 0.",
    "Propagation is in free space. Only satellites above the victim's horizon contribute, and the victim's dish points "
    "exactly at its GSO satellite.",
    "Over the system's life its orbits stay as given: no satellite is launched, lost or moved, and traffic keeps its "
    "daily curve. Intervals measure the chance in sampling that life, and not errors in the inputs.",
    "Levels are scaled from one reference bandwidth to another as if the spectrum were flat.",
    "A margin is the limit less the calculated level, so a negative one is a breach. A point is inconclusive where the "
    "run cannot support a verdict, whatever the sign of its margin.",
    'Where the lines between the points of a limit bind too, the row marked "curve" is the place that decides them.',
    "Article 22 values are those of the 2012 edition of the Radio Regulations; Tables 22-4A, 22-4A1 and 22-4B are "
    "unconfirmed against later ones. The patterns named S.1428, BO.1443 and S.672 follow public implementations, and "
    "are unconfirmed against the ITU texts.",
    "This is not the Radiocommunication Bureau's examination, and no verdict here is a finding of the Bureau.",
]
