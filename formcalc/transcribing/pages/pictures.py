"""Files of pictures, and the pictures that reports show."""

import io
import struct
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageOps

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.sheets.file_kinds import open_picture
from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Box

BEND_TERMS = ((1, 1), (2, 0), (1, 0), (2, 1), (1, 2), (3, 0), (3, 1))  # the powers of x and of y
_SHOWN_PIXELS = 2200  # on the longer side
_DAMAGED = "is a picture that is damaged, and cannot be opened"
_ERRORS = (OSError, ValueError, SyntaxError, EOFError, TypeError, LookupError, RuntimeError, struct.error)


class Placement(NamedTuple):
    """Where the points of a levelled page are in its scan: each sags by a polynomial, and is then moved by a matrix."""

    matrix: Column
    frame: tuple[float, ...] = (0, 0, 1, 1)  # the middle of the writing, and half of its width and height
    bend: tuple[float, ...] = ()  # pixels, for each of BEND_TERMS

    def sag(self, x: Column, y: Column) -> Column:
        u, v = (np.clip((at - self.frame[axis]) / self.frame[2 + axis], -1.1, 1.1) for axis, at in enumerate((x, y)))
        terms = (
            size * u**across * v**down for size, (across, down) in zip(self.bend, BEND_TERMS, strict=False) if size
        )
        sag: Column = sum(terms, 0 * (u + v))
        return sag

    def turned_over(self, width: int, height: int) -> "Placement":
        turn = np.array([[-1, 0, width], [0, -1, height], [0, 0, 1]])
        bend = tuple(-size * (-1) ** sum(powers) for size, powers in zip(self.bend, BEND_TERMS, strict=False))
        return Placement(self.matrix @ turn, (width - self.frame[0], height - self.frame[1], *self.frame[2:]), bend)

    def in_scan(self, box: Box) -> Box:
        x, y = _corners(box)
        return _around(*(self.matrix @ (x, y + self.sag(x, y), np.ones(4)))[:2])

    def levelled(self, box: Box) -> Box:
        x, y, _ = np.linalg.inv(self.matrix) @ (*_corners(box), np.ones(4))
        return _around(x, y - self.sag(x, y))


def _corners(box: Box) -> tuple[Column, Column]:
    return np.array(box[::2] * 2), np.array((box.top, box.top, box.bottom, box.bottom))


def _around(x: Column, y: Column) -> Box:
    return Box(float(x.min()), float(y.min()), float(x.max()), float(y.max()))


class Scan:
    """A `Picture` that is kept small. Its boxes are in the pixels of `size`."""

    def __init__(self, image: Image.Image, size: tuple[int, int] | None = None) -> None:
        self.size = size or image.size
        self.placement = Placement(np.diag([self.size[0] / image.width, self.size[1] / image.height, 1]))
        shown = ImageOps.contain(image, (_SHOWN_PIXELS, _SHOWN_PIXELS)) if max(image.size) > _SHOWN_PIXELS else image
        stream = io.BytesIO()
        shown.save(stream, "JPEG", quality=70)
        self._jpeg = stream.getvalue()

    def jpeg(self) -> bytes:
        return self._jpeg

    def in_pixels(self, box: Box) -> Box:
        return self.placement.in_scan(box)


def refuse_past_limits(pages: int, pixels: float = 0) -> None:
    if pages > limits.SCANNED_PAGES:
        raise FormcalcError(f"has {pages:,} pages, past the limit of {limits.SCANNED_PAGES} to transcribe; split it")
    if pixels > limits.PAGE_PIXELS:
        cause = f"is past the limit of {limits.PAGE_PIXELS // 10**6} million pixels a page; 300 dots an inch is enough"
        raise FormcalcError(cause)


def open_pictures(content: bytes) -> tuple[int, Callable[[int], Image.Image]]:
    """How many pages a file has, and what gives each by its number. The limits are checked before any is unpacked."""
    try:
        with warnings.catch_warnings(action="ignore"):
            file = open_picture(io.BytesIO(content))
            # The further frames of these are previews or layers of the first.
            count = 1 if file.format in ("MPO", "PSD") else getattr(file, "n_frames", 1)
            refuse_past_limits(count, file.width * file.height)
    except Image.DecompressionBombError:
        refuse_past_limits(1, limits.PAGE_PIXELS + 1)
        raise
    except _ERRORS:
        raise FormcalcError(_DAMAGED) from None
    return count, partial(_page, file, count)


def _page(file: Any, count: int, number: int) -> Image.Image:
    try:
        with warnings.catch_warnings(action="ignore"):
            if count > 1:
                file.seek(number - 1)
            refuse_past_limits(count, file.width * file.height)
            image: Image.Image = ImageOps.exif_transpose(file) or file
            if image.mode.startswith(("I", "F")):
                levels = np.asarray(image, dtype=np.float32)
                return Image.fromarray((levels * (255 / max(float(levels.max()), 1))).astype(np.uint8))
            if image.has_transparency_data:
                image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
            return image.convert("L" if image.mode in ("1", "L") else "RGB")
    except (*_ERRORS, Image.DecompressionBombError):
        raise FormcalcError(_DAMAGED) from None
