"""A result's CDF as CSV."""

from core.types import Document
from core.units import from_db


def cdf_csv(result: Document) -> bytes:
    """Numbers only, so that it is safe to open in a spreadsheet."""
    cdf, noise = result["cdf"], result["noise"]
    columns = ("epfd_db", "percent_exceeded", "percent_exceeded_low", "percent_exceeded_high")
    lines = [",".join(columns) + (",i0_n0_db,delta_t_over_t_percent" if noise else "")]
    for level_db, *percents in zip(*(cdf[column] for column in columns), strict=True):
        line = f"{level_db:.1f}," + ",".join(f"{percent:.10g}" for percent in percents)
        if noise:
            ratio_db = level_db + noise["epfd_to_i0_n0_db"]
            line += f",{ratio_db:.3f},{100 * from_db(ratio_db):.4g}"
        lines.append(line)
    return "".join(line + "\r\n" for line in lines).encode()
