"""A pfd mask to upload."""

_HEAD = (
    b'<satellite_system ntc_id="7" sat_name="Test"><pfd_mask mask_id="1" low_freq_mhz="10700" high_freq_mhz="12750" '
    b'type="alpha_deltaLongitude"><by_a a="0">'
)
_ROW = b'<by_b b="%d"><pfd c="-180">-150.5</pfd><pfd c="180">-160</pfd></by_b>'


def mask_xml(padding=0):
    """100 rows, each with this many spaces after it."""
    rows = b"".join(_ROW % b + b" " * padding for b in range(-50, 50))
    return _HEAD + rows + b"</by_a></pfd_mask></satellite_system>"
