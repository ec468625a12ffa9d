"""A PDF of many sheets: pages, bookmarks, page numbers and metadata."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from formcalc.catalog.translations import translation_notice
from formcalc.errors import FormcalcError
from formcalc.pdf.carried_forms import Attachments
from formcalc.pdf.draw.fields import add_fields
from formcalc.pdf.draw.labels import seen
from formcalc.pdf.draw.pen import GREY
from formcalc.pdf.draw.replica import Drawn, Press, Replica
from formcalc.pdf.layout.geometry import BOTTOM_MARGIN, TOP_MARGIN
from formcalc.pdf.layout.paper import new_canvas
from formcalc.pdf.layout.plan import BLANK
from formcalc.pdf.typesetting import Typesetter

_BETWEEN_FORMS = 16


@dataclass
class _Page:
    size: tuple[float, float]
    margin: float
    number_text: str
    form: str
    is_shared: bool  # more sheets of that form may follow on it
    used: float = 0
    codes: list[str] = field(default_factory=list)
    bookmarks: list[tuple[str, float]] = field(default_factory=list)
    fillable: list[tuple[Replica, Drawn, float]] = field(default_factory=list)
    paint: Callable[[Any], None] | None = None  # draws on the canvas what operators alone cannot, such as a picture


class Document:
    def __init__(self, stream: BinaryIO, lang: str, paper: str, font: Iterable[str]) -> None:
        self._canvas = new_canvas(stream, paper, lang)
        self.press = Press(Typesetter(self._canvas, font), lang, paper)
        self._pages: list[_Page] = []
        self._titles: dict[str, None] = {}
        self._authors: dict[str, None] = {}
        self._names: list[str] = []

    def add(self, replica: Replica, leaves: list[Drawn]) -> None:
        replica.add_imprints(leaves)
        geometry, sheet = replica.geometry, replica.sheet
        stations = " – ".join(
            run.text for run in replica.wording.runs(replica.wording.translated("$bookmark")) or () if run.written
        )
        self._names.append(f"{replica.title}: {stations}" if stations else replica.title)
        self._titles[replica.title] = None
        self._authors[sheet.header.get("computed_by", "")] = None
        form, shares = replica.form.id, replica.layout.several and len(leaves) == 1
        for leaf in leaves:
            page = self._pages[-1] if self._pages else None
            has_room = page and page.is_shared and page.used + leaf.height <= geometry.room
            if not (page and has_room and shares and page.form == form):
                page = _Page(geometry.page, geometry.margin, replica.wording.labels["page_number"], form, shares)
                self._pages.append(page)
            top = page.size[1] - TOP_MARGIN - page.used
            page.codes.append(f"q 1 0 0 1 {page.margin:.2f} {top:.2f} cm\n{leaf.pen.code()}\nQ")
            page.used += leaf.height + _BETWEEN_FORMS
            if leaf is leaves[0]:
                page.bookmarks.append((f"{len(self._names)}. {self._names[-1]}", top + TOP_MARGIN / 2))
            if replica.kind == BLANK:
                page.fillable.append((replica, leaf, top))

    def add_painted(self, size: tuple[float, float], margin: float, paint: Callable[[Any], None]) -> None:
        """A page of its own, which `paint` draws on the canvas."""
        self._pages.append(_Page(size, margin, "{page} / {pages}", form="", is_shared=False, paint=paint))

    def save(self, subject: str) -> None:
        if not self._pages:
            raise FormcalcError("there is no sheet to draw")
        canvas, attachments = self._canvas, Attachments(self._canvas)
        canvas.setTitle(self._names[0] if len(self._names) == 1 else "; ".join(self._titles) or subject)
        canvas.setAuthor(seen("; ".join(filter(None, self._authors)))[:200])
        canvas.setSubject(subject)
        for number, page in enumerate(self._pages, 1):
            canvas.setPageSize(page.size)
            if page.paint:
                page.paint(canvas)
            canvas.addLiteral("\n".join([*page.codes, f"{GREY} rg"]))
            page.codes.clear()
            folio = page.number_text.replace("{page}", str(number)).replace("{pages}", str(len(self._pages)))
            self.press.setter.draw(page.size[0] - page.margin, BOTTOM_MARGIN - 12, folio, "print", 7, "right")
            if notice := translation_notice(self.press.lang):
                self.press.setter.draw(page.margin, BOTTOM_MARGIN - 12, notice, "print", 7)
            for index, (title, top) in enumerate(page.bookmarks):
                canvas.bookmarkHorizontalAbsolute(f"{number}.{index}", top)
                canvas.addOutlineEntry(title, f"{number}.{index}")
            for replica, leaf, top in page.fillable:
                add_fields(replica, canvas, leaf, page.margin, top)
            canvas.showPage()
            attachments.add_to_last_page(page.form)
        attachments.finish()
        if len(self._names) > 1:
            canvas.showOutline()
        canvas.save()
