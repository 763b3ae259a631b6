"""The victim's sky as a picture: all of it, and the part round the beam."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from core.reporting.figures import picture
from core.reporting.outline import Picture
from core.studies.common.site.sky import Pass, Sky
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SKY = Picture("sky.svg", "The victim's sky, laid out as a map: the zenith is at the centre and the horizon at the rim.")
_ARC, _BEAM, _WORST, _OTHERS, _BUILT = "#009E73", "#000000", "#D55E00", "#5B93C0", "#8E44AD"
_WIDEST_DEG = 90
_IN_CLOSE_UP = 3
"""The close-up reaches far enough to show this many of the worst passes."""


def sky_plot(sky: Sky, place: str, result: Document) -> bytes:
    azimuth, zenith_deg = sky.on_the_dome(sky.beam()[0])
    pointing = f"beam at azimuth {math.degrees(azimuth) % 360:.1f}°, elevation {90 - zenith_deg:.1f}°"
    subtitle = f"The sky from {place}  ·  {pointing}" + " at t = 0" * _moves(sky)
    return picture("svg", result["name"], subtitle, partial(_draw, sky, result), height_in=5.9)


def _moves(sky: Sky) -> bool:
    return sky.gso.satellite_inclination_deg > 0


def _draw(sky: Sky, result: Document, figure: "Figure", axes: "Axes") -> None:
    axes.remove()
    panels = figure.add_gridspec(1, 2 if sky.passes else 1, wspace=0.08)
    dome = figure.add_subplot(panels[0], projection="polar")
    _draw_dome(dome, sky, result)
    handles, labels = dome.get_legend_handles_labels()
    if sky.passes:
        close = figure.add_subplot(panels[1], title="Close-up, from behind the dish")
        _draw_close_up(close, sky, result["applied"]["victim_beamwidth_deg"])
        handles, labels = handles + (more := close.get_legend_handles_labels())[0], labels + more[1]
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False, fontsize=9)


def _draw_dome(axes: Any, sky: Sky, result: Document) -> None:
    axes.set(theta_zero_location="N", theta_direction=-1, ylim=(0, 90), rlabel_position=_clear_azimuth_deg(sky))
    axes.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
    axes.set_yticks([30, 60], ["60°", "30°"], fontsize=8, color="#666666")
    axes.grid(color="#DDDDDD")
    axes.plot(*_unbroken(*sky.on_the_dome(sky.arc())), color=_ARC, lw=2, label="GSO arc", zorder=3)
    if _moves(sky):
        axes.plot(*_unbroken(*sky.on_the_dome(sky.beam())), color=_BEAM, lw=1, zorder=6)
    label = "Victim's beam" + ", through a day" * _moves(sky)
    axes.plot(*sky.on_the_dome(sky.beam()[0]), "+", color=_BEAM, ms=12, mew=1.8, label=label, zorder=6)
    for one in sky.passes:
        line, mark = _styles(one)
        axes.plot(*_unbroken(*sky.on_the_dome(one.track)), **line)
        axes.plot(*sky.on_the_dome(one.peak), **mark, label=_label(one, result))


def _draw_close_up(axes: "Axes", sky: Sky, beamwidth_deg: float) -> None:
    """Each pass is placed from where the beam pointed at its peak, so the arc is drawn only if the beam is still."""
    from matplotlib.patches import Circle

    peaks = [sky.round_the_beam(one.peak, one.boresight) for one in sky.passes]
    farthest_deg = np.abs(
        [peak for one, peak in zip(sky.passes, peaks, strict=True) if (one.rank or 0) <= _IN_CLOSE_UP]
    )
    reach_deg = min(max(1.4 * float(farthest_deg.max(initial=0)), beamwidth_deg), _WIDEST_DEG)
    if not _moves(sky):
        axes.plot(*sky.round_the_beam(sky.arc(), sky.beam()[0]), color=_ARC, lw=2, zorder=3)
    label = f"3 dB beam, {beamwidth_deg:.3g}° wide"
    axes.add_patch(Circle((0, 0), beamwidth_deg / 2, facecolor="#0000001A", edgecolor=_BEAM, lw=0.8, label=label))
    axes.plot(0, 0, "+", color=_BEAM, ms=12, mew=1.2, zorder=4)
    for one, peak in zip(sky.passes, peaks, strict=True):
        line, mark = _styles(one)
        axes.plot(*sky.round_the_beam(one.track, one.boresight), **line)
        axes.plot(*peak, **mark)
    axes.set(xlim=(-reach_deg, reach_deg), ylim=(-reach_deg, reach_deg), aspect=1, axisbelow=True)
    axes.set(xlabel="Right of the beam, °", ylabel="Above the beam, °")
    axes.grid(color="#DDDDDD")


def _styles(one: Pass) -> tuple[dict[str, Any], dict[str, Any]]:
    colour, marker, size = {None: (_BUILT, "*", 11), 1: (_WORST, "o", 7)}.get(one.rank, (_OTHERS, "o", 4.5))
    other = colour == _OTHERS
    line = {"color": colour, "lw": 0.6 if other else 1.3, "ls": "-" if one.rank else "--", "zorder": 2 if other else 4}
    return line, {"color": colour, "marker": marker, "ms": size, "ls": "none", "zorder": 4.5 if other else 5}


def _label(one: Pass, result: Document) -> str | None:
    if one.rank is None:
        return f"Worst built pass: {result['worst_pass']['epfd_db']:.2f} dB"
    events = result["worst_events"]
    others = f"Its passes 2 to {len(events)}" if len(events) > 2 else "Its pass 2"
    return {1: f"The run's worst pass: {events[0]['epfd_db']:.2f} dB", 2: others}.get(one.rank)


def _clear_azimuth_deg(sky: Sky) -> float:
    """For the elevation labels: on the side away from the arc."""
    return 22.5 if sky.gso.earth_station.latitude_deg >= 0 else 157.5


def _unbroken(azimuths: Any, zeniths_deg: Any) -> tuple[Any, Any]:
    return np.unwrap(azimuths), zeniths_deg
