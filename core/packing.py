"""Long lists of whole numbers as short text, for JSON: differences, a byte plane at a time, deflated, in Base64."""

import base64
import zlib

import numpy as np

from core.types import Floats, Ints


def pack(numbers: Ints) -> str:
    steps = np.diff(numbers, prepend=0).astype("<i8")
    folded = (steps << 1) ^ (steps >> 63)  # small differences of either sign have high bytes of zero
    return base64.b64encode(zlib.compress(folded.view(np.uint8).reshape(-1, 8).T.tobytes(), 3)).decode()


def unpack(text: str, most_numbers: int = 10**8) -> Ints:
    """Raises ValueError for text that `pack` did not make, or that holds more numbers than this."""
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.b64decode(text, validate=True), 8 * most_numbers + 1)
    except zlib.error as error:
        raise ValueError(error) from None
    if not inflater.eof or len(data) % 8:
        raise ValueError("cut short, or too long")
    folded = np.frombuffer(data, np.uint8).reshape(8, -1).T.copy().view("<i8").ravel()
    steps: Ints = (folded >> 1) ^ -(folded & 1)
    return np.cumsum(steps, out=steps)


def pack_floats(numbers: Floats, bytes_each: int = 8) -> str:
    """Four bytes keep seven digits."""
    planes = numbers.astype(f"<f{bytes_each}").ravel().view(np.uint8).reshape(-1, bytes_each).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode()


def unpack_floats(text: str, bytes_each: int = 8) -> Floats:
    """Only for text that `pack_floats` made."""
    planes = np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8).reshape(bytes_each, -1)
    return planes.T.copy().view(f"<f{bytes_each}").ravel().astype(np.float64)
