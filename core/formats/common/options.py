"""What a user can say about a file, where the file leaves a choice."""

from pydantic import BaseModel, ConfigDict, Field

from core.models.inputs.model import GainDbi


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    encoding: str | None = Field(None, max_length=40)
    """The code page of a text file that is not Unicode, such as cp1251."""
    sheet: str | None = Field(None, max_length=200)
    """The sheet of a workbook."""
    columns: str | None = Field(None, max_length=1000)
    """A table's headings, in order and between commas, in place of its own. Leave one empty to pass over a column."""
    peak_gain_dbi: GainDbi | None = None
    """The peak gain of an antenna pattern that is given relative to its peak."""
    epoch: str | None = Field(None, max_length=40)
    """The UTC time to which TLEs or OMMs are brought. By default the latest in the file."""
    exclude: str | None = Field(None, max_length=10_000)
    """Catalogue numbers, between commas, of TLEs or OMMs to leave out."""
    min_altitude_km: float | None = Field(None, ge=0, le=10**6)
    """Leaves out the satellites of TLEs, OMMs or a table that are lower, such as those being raised or re-entering."""
    max_altitude_km: float | None = Field(None, ge=0, le=10**6)
    """Leaves out those that are higher."""
    skip_unusable: bool | None = None
    """Leaves out, and lists, what would have the file refused: an ellipse, or a satellite or station that is gone."""
    notice: int | None = Field(None, ge=0, le=10**12)
    """The `ntc_id` of a notice in an SRS database."""
    configuration: int | None = Field(None, ge=0, le=10**12)
    """The `orbit_set_id` of one of a notice's mutually exclusive configurations."""
    scenario_id: int | None = Field(None, ge=0, le=10**12)
    """The `scen_id` of one of a notice's examination scenarios."""
    frequency_ghz: float | None = Field(None, ge=0.001, le=100_000)
    """The frequency for which a mask, operating parameters or an antenna's cuts are wanted."""
    mask_id: int | None = Field(None, ge=0, le=10**12)
    """The number of a mask, or of a set of operating parameters, where a filing or an XML file holds several."""
