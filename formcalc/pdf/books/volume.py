"""A PDF of plain pages that are drawn one after another: a table book, or the audit of a table or a survey."""

from collections.abc import Iterable
from typing import BinaryIO

from formcalc.pdf.draw.pen import GREY, Pen
from formcalc.pdf.layout.paper import TABLE_KEYWORDS, new_canvas, paper_size
from formcalc.pdf.typesetting import Typesetter

MARGIN = 50


class Volume:
    """`pen` draws on the current page, from the top left corner of its margins."""

    def __init__(
        self,
        stream: BinaryIO,
        paper: str,
        title: str,
        subject: str,
        keywords: str = TABLE_KEYWORDS,
        font: Iterable[str] = (),
    ) -> None:
        self._canvas = new_canvas(stream, paper)
        self._canvas.setTitle(title)
        self._canvas.setSubject(subject)
        self._canvas.setKeywords(keywords)
        self.width, self.height = (side - 2 * MARGIN for side in paper_size(paper))
        self.setter = Typesetter(self._canvas, font)
        self.pen = Pen(self.setter)
        self._bookmarks = 0

    def bookmark(self, title: str) -> None:
        self._bookmarks += 1
        self._canvas.bookmarkPage(str(self._bookmarks))
        self._canvas.addOutlineEntry(title, str(self._bookmarks))

    def turn(self, numbered: bool = True) -> None:
        """End the page."""
        if numbered:
            folio = str(self._canvas.getPageNumber())
            self.pen.text(self.width / 2, self.height + 20, folio, "print", 8.5, GREY, "centre")
        self._canvas.addLiteral(self._page_code())
        self._canvas.showPage()
        self.pen = Pen(self.setter)

    def _page_code(self) -> str:
        return f"q 1 0 0 1 {MARGIN} {MARGIN + self.height:.2f} cm\n{self.pen.code()}\nQ"

    def save(self) -> None:
        self._canvas.save()
