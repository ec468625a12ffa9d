"""Text, or the bytes of any file, as pages."""

import io
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.files.encoding import decoded
from formcalc.sheets.file_kinds import is_picture
from formcalc.transcribing.pages.page import Page
from formcalc.transcribing.pages.plain_text import text_pages

if TYPE_CHECKING:
    from PIL.Image import Image

# Told what is being done, and how much of that is done, from 0 to 1.
Progress = Callable[[str, float], None]

_FEWEST_DIGITS = 30  # a text layer with fewer is a library's stamp on a scan


def read_pages(content: bytes | str, source: str, tell: Progress, recognise: bool = False) -> list[Page]:
    """With `recognise`, a PDF's text layer is passed over wherever the page has a picture."""
    if len(content) > limits.FILE_BYTES:
        raise FormcalcError(f"is past the limit of {limits.FILE_BYTES // 2**20} MB for a file to transcribe")
    if isinstance(content, bytes) and is_picture(content):
        from formcalc.transcribing.pages.pictures import open_pictures

        count, images = open_pictures(content)
        return [_recognised(image, number, count, tell) for number, image in enumerate(images, 1)]
    if is_pdf(content):
        assert isinstance(content, bytes)
        return _pdf(content, tell, recognise)
    if isinstance(content, bytes):
        if content.startswith((b"PK\3\4", b"GIF8", b"RIFF", b"\xd0\xcf\x11\xe0", b"\0\0\0", b"AT&T")):
            raise FormcalcError("is not plain text, a PDF, or a PNG, JPEG or TIFF picture; save it as one of those")
        with decoded(io.BytesIO(content), source) as stream:
            content = stream.read()
    return text_pages(content)


def is_pdf(content: bytes | str) -> bool:
    return isinstance(content, bytes) and b"%PDF-" in content[:1024]


def can_recognise() -> bool:
    return all(map(find_spec, ("rapidocr", "onnxruntime", "cv2")))


def _pdf(content: bytes, tell: Progress, recognise: bool) -> list[Page]:
    from formcalc.transcribing.pages.pdf_pages import pdf_pages

    pages = []
    for each in (found := pdf_pages(content)):
        tell(f"reading page {each.number} of {len(found)}", (each.number - 1) / len(found))
        page = each.text_layer()
        digits = sum(character.isdigit() for line in page.lines for character in line.text)
        if not page.lines or (each.has_picture and (recognise or (digits < _FEWEST_DIGITS and len(page.lines) < 8))):
            image = each.image()
            if image.convert("L").getextrema() != (255, 255):
                page = _recognised(image, each.number, len(found), tell)
        pages.append(page)
    return pages


def _recognised(image: "Image", number: int, count: int, tell: Progress) -> Page:
    if not can_recognise():
        raise FormcalcError('is a scan, and reading one needs an extra. Install it with: pip install "formcalc[scan]"')
    import numpy as np

    from formcalc.transcribing.pages.pictures import Scan
    from formcalc.transcribing.scans.recognition import recognised

    def tell_part(done: float) -> None:
        tell(f"recognising page {number} of {count}", (number - 1 + done) / count)

    tell_part(0)
    return recognised(Scan(image), np.asarray(image.convert("L")), number, tell_part)
