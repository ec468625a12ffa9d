"""Scans and pasted text: keeping them in the folder, showing them, and transcribing them."""

import io
import os
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from threading import Lock
from typing import Any

from PIL.Image import Image

from formcalc import limits
from formcalc.errors import FormcalcError, located
from formcalc.files.atomic import atomic_write
from formcalc.files.encoding import decoded
from formcalc.sheets.file_kinds import PICTURE_SUFFIXES, is_picture
from formcalc.transcribing.page_files import page_content
from formcalc.transcribing.pages.page import Picture
from formcalc.transcribing.read_pages import is_pdf
from formcalc.transcribing.transcript import Transcript
from formcalc.workbench.folder import Folder, safe_stem

# A file that ends in .pdf would be taken for a sheet when its folder is audited.
KEPT_PDF = ".scan"
SCAN_SUFFIXES = (*PICTURE_SUFFIXES, KEPT_PDF, ".txt")
_SHOWN_PIXELS = 4000  # on the longer side
_MOST_TEXT = 2**20


class Scans:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._pdfium = Lock()  # it must not run in two threads at once
        self._transcribing = Lock()  # recognising a page takes a gigabyte
        self.progress: dict[str, Any] | None = None

    def keep(self, content: bytes, file_name: str, beside: Path) -> Path:
        """The file as it came, under a name that says what it is. One that cannot be shown is refused."""
        given = Path(file_name.replace("\\", "/"))
        try:
            self._describe(content)
        except FormcalcError as error:
            raise located(error, given.name) from None
        suffix = _suffix(content, given.suffix.lower())
        same = beside / (safe_stem(given.stem) + suffix)
        if (
            same.is_file()
            and not same.is_symlink()
            and same.stat().st_size == len(content)
            and same.read_bytes() == content
        ):
            return same
        path = self._folder.unused(beside, given.stem, suffix)
        with atomic_write(path) as stream:
            stream.write(content)
        return path

    def beside(self, sheet: Path) -> str | None:
        """The name of a picture that is named as the sheet is."""
        suffixes = (*PICTURE_SUFFIXES, *map(str.upper, PICTURE_SUFFIXES), KEPT_PDF)
        return next((path.name for path in map(sheet.with_suffix, suffixes) if path.is_file()), None)

    def path(self, name: str) -> Path:
        path = self._folder.path(name)
        if path.suffix.lower() not in (*SCAN_SUFFIXES, ".pdf") or not path.is_file():
            raise FormcalcError("there is no such scan in the folder", source=name[:200])
        return path

    def describe(self, name: str) -> dict[str, Any]:
        """How many pages it has, or its text."""
        return self._describe(page_content(str(self.path(name))))

    def _describe(self, content: bytes) -> dict[str, Any]:
        from formcalc.transcribing.pages.pdf_pages import pdf_pages
        from formcalc.transcribing.pages.pictures import open_pictures

        if is_picture(content):
            return {"pages": open_pictures(content)[0]}
        if is_pdf(content):
            with self._pdfium:
                return {"pages": len(pdf_pages(content))}
        if not content.strip() or len(content) > _MOST_TEXT or b"\0\0" in content or content.startswith(b"PK\3\4"):
            raise FormcalcError("is not a page of text, a PDF, or a PNG, JPEG or TIFF picture; save it as one of those")
        with decoded(io.BytesIO(content), "the text") as stream:
            return {"text": stream.read()}

    def jpeg(self, name: str, page: int) -> bytes:
        """Made from the pixels, so that no byte of a user's file reaches the browser as it is."""
        image, stream = self._image(name, page), io.BytesIO()
        image.thumbnail((_SHOWN_PIXELS, _SHOWN_PIXELS))
        image.save(stream, "JPEG", quality=85)
        return stream.getvalue()

    def picture(self, name: str, page: int) -> Picture:
        from formcalc.transcribing.pages.pictures import Scan

        return Scan(self._image(name, page))

    def _image(self, name: str, page: int) -> Image:
        from formcalc.transcribing.pages.pdf_pages import pdf_pages
        from formcalc.transcribing.pages.pictures import open_pictures

        content = page_content(str(self.path(name)))
        if not 1 <= page <= limits.SCANNED_PAGES:
            image = None
        elif is_picture(content):
            image = next(islice(open_pictures(content)[1], page - 1, None), None)
        else:
            with self._pdfium:
                image = next((one.image() for one in pdf_pages(content)[page - 1 : page]), None)
        if image is None:
            raise FormcalcError(f"has no page {page}", source=name)
        return image

    def transcribe(self, name: str, form: str | None) -> list[Transcript]:
        from formcalc.transcribing.transcriber import transcribe

        def tell(doing: str, done: float) -> None:
            self.progress = {"doing": doing, "done": done}

        content = page_content(str(self.path(name)))
        with self._transcribing, self._pdfium if is_pdf(content) else nullcontext():
            try:
                return transcribe(content, name, form, tell)
            finally:
                self.progress = None


def from_sheet(scan: Path, sheet: Path) -> str:
    """How a sheet's reading names its scan, so that the two can be moved together."""
    return Path(os.path.relpath(scan, sheet.parent)).as_posix()


def _suffix(content: bytes, given: str) -> str:
    if is_picture(content):
        return given if given in PICTURE_SUFFIXES else {0x89: ".png", 0xFF: ".jpg"}.get(content[0], ".tif")
    return KEPT_PDF if is_pdf(content) else ".txt"
