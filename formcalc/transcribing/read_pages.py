"""Text, or the bytes of any file, as pages, with an account of those that gave nothing."""

import io
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.files.encoding import decoded
from formcalc.files.source import file_and_pages, opened
from formcalc.sheets.file_kinds import NO_READER, Content, content_of
from formcalc.transcribing.pages.page import Page
from formcalc.transcribing.pages.plain_text import text_pages

if TYPE_CHECKING:
    from PIL.Image import Image

    from formcalc.transcribing.pages.pdf_pages import PdfPage

# Told what is being done, and how much of that is done, from 0 to 1.
Progress = Callable[[str, float], None]
Found = TypeVar("Found")

_NEEDS_EXTRA = 'is a scan, and reading one needs an extra. Install it with: pip install "formcalc[scan]"'
_ILLEGIBLE = "could not be read well enough to tell whether it holds a computation"
_TOO_LARGE = f"is past the limit of {limits.FILE_BYTES // 2**20} MB for a file to transcribe"


class FileRead(NamedTuple, Generic[Found]):
    found: list[Found]
    pages: int
    barren: list[int]  # the pages that were read, and hold nothing
    unreadable: dict[int, str]  # why, by page
    why_barren: str = ""

    def errors(self, source: str) -> Iterator[FormcalcError]:
        for why in dict.fromkeys(self.unreadable.values()):
            pages = [page for page, its in self.unreadable.items() if its == why]
            yield FormcalcError(why, source=file_and_pages(source, pages, self.pages))


def silently(doing: str, done: float) -> None:
    """The `Progress` that tells nobody."""


class PageFile(NamedTuple):
    content: bytes | str
    source: str = ""
    tell: Progress = silently
    ignore_text_layer: bool = False
    pages: Sequence[Page] = ()  # if they have been read already


def page_content(path: str) -> bytes:
    with opened(path) as stream:
        if stream.seek(0, 2) > limits.FILE_BYTES:
            raise FormcalcError(_TOO_LARGE)
        stream.seek(0)
        return stream.read()


def read_pages(file: PageFile) -> list[Page]:
    """One for each page at least. A PDF's page has one for each way that its text runs, and one for its picture."""
    return list(file.pages) or together([first_reading(file)], [Path(file.source).parent] if file.source else [])[0]


def first_reading(file: PageFile, share: slice = slice(None)) -> list[Page]:  # noqa: B008
    """Before any hand is learnt. `share` is of a scan's or a PDF's pages."""
    content = file.content
    if len(content) > limits.FILE_BYTES:
        raise FormcalcError(_TOO_LARGE)
    if isinstance(content, str):
        return text_pages(content)
    kind = page_kind(content, file.source)
    if kind is Content.PICTURE:
        from formcalc.transcribing.pages.pictures import open_pictures

        count, picture = open_pictures(content)
        return [_recognised(partial(picture, one), one, count, file.tell) for one in range(1, count + 1)[share]]
    if kind is Content.PDF:
        from formcalc.transcribing.pages.pdf_pages import pdf_pages

        pages = pdf_pages(content)
        return [part for page in pages[share] for part in _pdf_parts(page, len(pages), file)]
    with decoded(io.BytesIO(content), file.source) as stream:
        return text_pages(stream.read())[share]


def together(files: Sequence[list[Page]], folders: Collection[Path] = (), keep: bool = False) -> list[list[Page]]:
    """Each file's pages, in the hand that they and their folders teach. With `keep`, the folders gain that."""
    pages = [page for file in files for page in file]
    if not any(page.is_unsteady for page in pages):
        return list(files)
    from formcalc.transcribing.learning import in_their_hands
    from formcalc.transcribing.scans.kept_hand import keep_examples, kept_examples

    pages, helpful = in_their_hands(pages, [one for folder in folders for one in kept_examples(folder)])
    for folder in folders if keep and helpful else ():
        keep_examples(folder, helpful)
    rest = iter(pages)
    return [list(islice(rest, len(file))) for file in files]


def page_kind(content: bytes, name: str) -> Content:
    """A picture, a PDF or text. Raises FormcalcError for anything else."""
    if b"%PDF-" in content[:1024]:
        return Content.PDF
    kind = content_of(io.BytesIO(content), Path(name).name)
    if kind is Content.UNOPENED or (kind is not Content.PICTURE and b"\0\0" in content[:8192]):
        raise FormcalcError(NO_READER)
    return kind if kind in (Content.PICTURE, Content.PDF) else Content.TEXT


def can_recognise() -> bool:
    return all(map(find_spec, ("rapidocr", "onnxruntime", "cv2")))


def with_pictures_read(file: PageFile, pages: Sequence[Page], fruitful: Collection[int]) -> list[Page] | None:
    """A library's hidden text may be worse than our own reading of the scan under it. None if no page calls for it."""
    doubted = [page for page in pages if page.hidden_over and page.number not in fruitful and not page.is_prose]
    if not doubted or not can_recognise():
        return None
    scans = {page.number: page.hidden_over for page in doubted if page.hidden_over}
    read = (_recognised(scan.image, number, pages[-1].number, file.tell, scan.size) for number, scan in scans.items())
    return sorted([*(page for page in pages if page.number not in scans), *read], key=lambda page: page.number)


def file_read(found: list[Found], pages: Sequence[Page], fruitful: Collection[int], why_barren: str) -> FileRead[Found]:
    """`fruitful` are the numbers of the pages that something was found on."""
    unreadable = {page.number: _ILLEGIBLE for page in pages if page.is_unsteady and page.number not in fruitful}
    unreadable |= {page.number: page.unreadable for page in pages if page.unreadable}
    count = pages[-1].number if pages else 0
    barren = [number for number in range(1, count + 1) if number not in fruitful and number not in unreadable]
    return FileRead(found, count, barren, dict(sorted(unreadable.items())), why_barren)


def _pdf_parts(pdf: "PdfPage", count: int, file: PageFile) -> list[Page]:
    file.tell(f"reading page {pdf.number} of {count}", (pdf.number - 1) / count)
    try:
        layers = [] if file.ignore_text_layer else pdf.text_layers()
        is_scan, is_spelt_out = pdf.is_scan, bool(layers) and pdf.is_scan and pdf.covers_its_ink()
    except FormcalcError as error:
        return [Page([], pdf.number, unreadable=error.cause)]
    if is_spelt_out:
        for layer in layers:
            layer.hidden_over = pdf
            if can_recognise():
                from formcalc.transcribing.scans.recognition import Underneath

                layer.recogniser = Underneath(
                    layer, partial(_recognised, pdf.image, pdf.number, count, silently, pdf.size)
                )
        return layers
    if layers and not is_scan:
        return layers
    # What text there is was stamped on the scan or typed beside it, unless it is hidden and only a fragment.
    layers = layers if layers and pdf.shows_text else []
    return [*layers, _recognised(partial(pdf.image, bool(layers)), pdf.number, count, file.tell, pdf.size)]


def _recognised(
    picture: Callable[[], "Image"], number: int, count: int, tell: Progress, size: tuple[int, int] | None = None
) -> Page:
    """`size` is that in which the page's boxes are given, if not in its own pixels."""
    import numpy as np

    from formcalc.transcribing.pages.pictures import Scan

    def tell_part(done: float) -> None:
        tell(f"recognising page {number} of {count}", (number - 1 + done) / count)

    try:
        image = picture()
        grey = np.asarray(image.convert("L"))
        if grey.min() == grey.max():
            return Page([], number)
        if not can_recognise():
            raise FormcalcError(_NEEDS_EXTRA)
        from formcalc.transcribing.learning import first_lessons
        from formcalc.transcribing.scans.recognition import recognised

        tell_part(0)
        return first_lessons(recognised(Scan(image, size), grey, number, tell_part))
    except FormcalcError as error:
        return Page([], number, unreadable=error.cause)
