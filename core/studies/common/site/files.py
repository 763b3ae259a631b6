"""The files that every study of epfd at one site has."""

from collections.abc import Callable, Sequence
from functools import partial

from core.models.inputs.validation import validate
from core.reporting import wording
from core.reporting.cdf_plot import Look, cdf_plot
from core.reporting.cdf_table import cdf_csv
from core.studies.common.interface import Estimate, S
from core.studies.common.site.sky import sky_of
from core.studies.common.site.sky_plot import SKY, sky_plot
from core.types import Document


def cdf_files(look: Look, others: Sequence[str] = ()) -> dict[str, Callable[[Document], bytes]]:
    return {
        "cdf.csv": partial(cdf_csv, others),
        **{f"cdf.{form}": partial(cdf_plot, look, form) for form in ("svg", "png")},
    }


def sky_files(model: type[S], estimate: Callable[[S], Estimate]) -> dict[str, Callable[[Document, Document], bytes]]:
    def draw(scenario: Document, result: Document) -> bytes:
        sky = sky_of(scenario, result, lambda: estimate(validate(model, scenario)).duration_s)
        return sky_plot(sky, wording.place({"name": "", **sky.gso.earth_station.document()}), result)

    return {SKY.file: draw}
