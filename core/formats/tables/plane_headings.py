"""The columns of a table of orbits."""

from core.formats.tables.layout.header import Layout
from core.formats.tables.layout.headings import DEGREES, KILOMETRES, Quantity
from core.models.constellation import MAX_SATELLITES


def _count(key: str, names: str) -> Quantity:
    return Quantity(key, names, {"": 1}, 1, MAX_SATELLITES, qualifiers="number no num nbr nb n count numero nombre")


def _angle(key: str, names: str, sides: str = "") -> Quantity:
    return Quantity(key, names, DEGREES, -360, 360, sides, "initial first satellite angle angles longitude")


_HEIGHT = "altitude height alt mean"
_QUANTITIES = (
    Quantity("altitude", "altitude,alt,height,h!,altitud,altura,höhe,bahnhöhe,высота,高度", KILOMETRES, 100, 30_000),
    Quantity("semi-major axis", "semi major axis,semimajor axis,sma!,a!,radius!", KILOMETRES, 6478.145, 36_378.145),
    Quantity("apogee", "apogee,apog,apogeo", KILOMETRES, 100, 150_000, qualifiers=_HEIGHT),
    Quantity("perigee", "perigee,perig,perigeo", KILOMETRES, 100, 30_000, qualifiers=_HEIGHT),
    Quantity("eccentricity", "eccentricity,ecc,e!,excentricidad,excentricité,exzentrizität", {"": 1}, 0, 1),
    Quantity(
        "inclination",
        "inclination,inc,incl,inclin,i!,inclinación,inclinaison,inklination,neigung,наклонение,倾角",
        DEGREES,
        0,
        180,
        qualifiers="angle ang",
    ),
    _count("planes", "planes!,planos!,plans!,ebenen!,p!,plane count!"),
    _count("satellites per plane", "satellites per plane,sats per plane,sat per plane,satellites plane,sats plane,"
           "satellites in plane,satellites in a plane,satellites in the plane,satellites in each plane,sats in plane,"
           "satellites in orbital plane,satellites per orbital plane,satellites per orbit,sats per orbit,"
           "per plane,nbr sat pl,satélites por plano,satellites par plan,satelliten pro ebene"),
    _count("satellites", "satellites!,sats!,satélites!,satelliten!,satellite count!"),
    _count("total", "total satellites,total sats,satellites total,total number of satellites,total!,t!"),
    Quantity("phasing", "phasing,f!,walker f", {"": 1}, -MAX_SATELLITES, MAX_SATELLITES, qualifiers="f factor walker"),
    _angle("phase step", "phase step,phase offset between planes,inter plane phase"),
    _angle("node spread", "node spread,raan spread"),
    _angle("node", "node!,raan!,lan!,ascending node,asc node,right ascension,long asc,nodo!,nœud!,"
           "right ascension of ascending node,right ascension of the ascending node", "EW"),
    _angle("perigee argument", "argument of perigee,arg of perigee,arg perigee,perigee argument,perig arg,argp,aop!,"
           "arg of pericenter,argument of pericenter,argument of periapsis"),
    _angle("anomaly", "mean anomaly,true anomaly,anomaly!,anomalía"),
    _angle("phase", "argument of latitude,arguments of latitude,arg of latitude,arg lat,phase!,phases!,u!,fase!"),
)  # fmt: skip
ORBITS = Layout(
    _QUANTITIES,
    [("altitude", "semi-major axis", "apogee"), ("inclination",)],
    "TLEs, OMMs, an SRS database, or a table with Altitude (km), Inclination, and Planes with Satellites per plane "
    "or Node with Phase",
    most_rows=MAX_SATELLITES,
)
