"""The mobile-satellite system as a scenario gives it (M.1319 §2.2, steps 2a, 2c and 2g)."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from core.engine.sharing.passes import gso_orbits, joined
from core.models.antennas.choices import SatelliteAntenna
from core.models.constellation import Constellation, without_station_keeping
from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import LatitudeDeg, LongitudeDeg, Model, Name, Whole
from core.models.inputs.quantities import BandwidthKhz, FrequencyGhz, LevelDb
from core.models.spot_beams import MAX_BEAMS, BeamLattice, SpotBeams
from core.physics.orbits import Orbits
from core.types import Floats, Ints

Load = Annotated[float, Field(ge=0, le=1)]
Hourly = Annotated[list[Load], Field(min_length=24, max_length=24)]
_MAX_BLOCKS = 2000


class CarrierBlock(Model):
    start_ghz: FrequencyGhz
    """The lower edge of its first carrier."""
    carriers: Whole = Field(ge=1, le=1_000_000)
    """How many it holds, side by side."""


class CarrierPlan(Model):
    """Each beam has one block of carriers. Traffic sets how many are on, and never their power."""

    eirp_dbw: LevelDb
    """Of one carrier, on its beam's axis."""
    bandwidth_khz: BandwidthKhz
    """Of one carrier, whose spectrum is flat."""
    spacing_khz: BandwidthKhz | None = None
    """By default the carriers touch."""
    blocks: list[CarrierBlock] = Field(min_length=1, max_length=_MAX_BLOCKS)
    """The sub-bands that the beams share out (M.1319 step 2g)."""
    beam_blocks: Annotated[list[Annotated[Whole, Field(ge=0, le=_MAX_BLOCKS)]], Field(max_length=MAX_BEAMS)] = []
    """The block of each beam, counted from 0. By default a reuse pattern on a lattice, and in turn along a list."""
    filling: Literal["even", "worst_case"] = "even"
    """The carriers that are on are spread over the block, or are first those inside the receiver's band."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.spacing_khz is not None and self.spacing_khz < self.bandwidth_khz:
            raise refusal("spacing_khz", "The carriers overlap", self.spacing_khz, f"{self.bandwidth_khz:g} to 1000000")
        for index, block in enumerate(self.beam_blocks):
            if block >= len(self.blocks):
                raise refusal(f"beam_blocks[{index}]", "No such block", block, f"0 to {len(self.blocks) - 1}")
        return self

    def counts(self) -> Floats:
        return np.array([block.carriers for block in self.blocks], np.float64)

    def overlaps(self, frequency_ghz: float, bandwidth_mhz: float) -> Floats:
        """How many carriers' worth of each block lies in this band. A carrier's spectrum is flat."""
        edges_khz = 1e6 * frequency_ghz + 500 * bandwidth_mhz * np.array([[-1], [1]])
        starts_khz = 1e6 * np.array([block.start_ghz for block in self.blocks])
        whole, rest_khz = np.divmod(np.round(edges_khz - starts_khz, 6), self.spacing_khz or self.bandwidth_khz)
        below = np.clip(whole + np.minimum(rest_khz / self.bandwidth_khz, 1), 0, self.counts())
        inside: Floats = below[1] - below[0]
        return inside


class TrafficRegion(Model):
    """A box that runs eastwards from `west_deg`."""

    name: Name = ""
    """Your own name for the region."""
    south_deg: LatitudeDeg = -90.0
    """The latitude of its southern edge."""
    north_deg: LatitudeDeg = 90.0
    """The latitude of its northern edge."""
    west_deg: LongitudeDeg = -180.0
    """The longitude of its western edge."""
    east_deg: LongitudeDeg = 180.0
    """The longitude of its eastern edge."""
    share: Load = 1.0
    """Of a beam's carriers that are on here, before the hour's share."""
    hourly: Hourly | None = None
    """Its own shares at local solar hours 0 to 23. By default the system's."""

    @model_validator(mode="after")
    def _is_a_box(self) -> Self:
        if self.north_deg < self.south_deg:
            raise refusal("north_deg", "South of south_deg", self.north_deg, f"{self.south_deg:g} to 90")
        return self


class MssTraffic(Model):
    """The share of a beam's carriers that are on: that of the place under its centre, times that of the hour there."""

    hourly: Hourly = [1.0] * 24
    """The share of carriers that are on at local solar hours 0 to 23, and linear between."""
    regions: Annotated[list[TrafficRegion], Field(max_length=200)] = []
    """The first that holds a place counts."""
    share_elsewhere: Load = 1.0
    """Of a beam's carriers that are on outside every region, before the hour's share."""
    file_warnings: FileWarnings = None


class MssSystem(Model):
    name: Name = ""
    """Your own name for the system."""
    constellation: Constellation | None = None
    """Its non-GSO satellites, on circular orbits (M.1319 step 2a)."""
    gso_longitudes_deg: Annotated[list[LongitudeDeg], Field(max_length=200)] = []
    """Its GSO satellites, if it has any; east is positive."""
    beams: SpotBeams
    """Each satellite's spot beams, fixed to it: a list, or a lattice (M.1319 step 2c)."""
    antenna: SatelliteAntenna
    """Only its shape counts, since `carriers` gives the e.i.r.p."""
    carriers: CarrierPlan
    """Their power, and which beam uses which (M.1319 step 2g)."""
    traffic: MssTraffic = MssTraffic()
    """How many carriers are on, by place and hour (M.1319 step 2g)."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.constellation:
            without_station_keeping(self.constellation)
        elif not self.gso_longitudes_deg:
            raise refusal("constellation", "This field is required", None, "constellation, gso_longitudes_deg or both")
        count, given = self.beam_count, len(self.carriers.beam_blocks)
        if given not in (0, count):
            raise refusal("carriers.beam_blocks", "Not one entry a beam", given, f"a list of {count}")
        return self

    @property
    def beam_count(self) -> int:
        return self.beams.count if isinstance(self.beams, BeamLattice) else len(self.beams)

    def orbits(self) -> Orbits:
        moving = [self.constellation.orbits()] if self.constellation else []
        return joined([*moving, *gso_orbits(self.gso_longitudes_deg)])

    def blocks_of_beams(self) -> Ints:
        """With three blocks or more, no two neighbours on a lattice share one; 3, 4 and 7 give the regular patterns."""
        blocks = len(self.carriers.blocks)
        if self.carriers.beam_blocks:
            return np.array(self.carriers.beam_blocks)
        if not isinstance(self.beams, BeamLattice):
            return np.arange(self.beam_count) % blocks
        off_nadir, azimuth = np.array([(beam.off_nadir_deg, beam.azimuth_deg) for beam in self.beams.beams()]).T
        points = off_nadir / self.beams.spacing_deg * np.exp(1j * np.radians(azimuth))
        j = np.round(points.imag * 2 / math.sqrt(3)).astype(np.int64)
        i = np.round(points.real - j / 2).astype(np.int64)
        colours: Ints = i % 2 + 2 * (j % 2) if blocks == 4 else (i + (math.isqrt(blocks) + 1) * j) % blocks
        return colours
