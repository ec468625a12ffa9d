"""The audit of a survey: its net with the faults in red, and then its findings, closures and stations."""

from collections.abc import Iterable
from typing import BinaryIO

from formcalc.auditing.report.listing import MINOR_FAULTS, numbered_findings
from formcalc.catalog.translations import translated, translation_notice
from formcalc.core.phrases import ENGLISH, Phrase
from formcalc.pdf.books.flow import Flow
from formcalc.pdf.books.volume import Volume
from formcalc.pdf.draw.labels import seen
from formcalc.pdf.draw.pen import GREY, INK, PRINT, RED, Pen, circle, line
from formcalc.pdf.fonts import Face
from formcalc.surveying import listings
from formcalc.surveying.net import State, net_of
from formcalc.surveying.results import Survey
from formcalc.surveying.sketch import MARK_RADIUS, NAME_SIZE, Sketch, sketch_of, triangle_about

_TITLE = Phrase("Audit of a survey")
_SUBJECT = "Audit report"  # by which a report that is left among the sheets is known
_WHITE = "1 1 1"
_STROKES = {State.SOUND: (GREY, 0.45, ""), State.SPOILED: (RED, 0.6, "2.5 2"), State.FAULTY: (RED, 1.5, "")}
_NET_HEIGHT = 400
_MOST_NAMED = 40  # of the sheets, and of the stations, that one fault reached
_MOST_CLOSURES = 40


def draw_survey(
    survey: Survey, stream: BinaryIO, paper: str = "a4", font: Iterable[str] = (), lang: str = ENGLISH
) -> None:
    volume = Volume(stream, paper, translated(_TITLE, lang), _SUBJECT, "formcalc survey", font)
    _Report(volume, lang).draw(survey)
    volume.turn()
    volume.save()


class _Report(Flow):
    def draw(self, survey: Survey) -> None:
        self.paragraph(_TITLE, "bold", 14.5)
        self.rule(1.1)
        self.paragraph(survey.summary, "bold", 11, RED if survey.findings else PRINT)
        if notice := translation_notice(self.lang):
            self.paragraph(notice, "italic", 8.5, GREY)
        sketch = sketch_of(net_of(survey), self.volume.width, _NET_HEIGHT, self._name_width)
        if sketch:
            _draw_net(self.volume.pen, sketch, complex(0, self.y + 4))
            self.y += sketch.height + 6
            self.paragraph(sketch.caption, "italic", 8.5, GREY)
        self._listing(listings.FINDINGS, listings.findings(survey))
        for number, finding in numbered_findings(survey.findings, minor=False):
            self.y += 3
            self.paragraph(f"{number}. {finding.message}", "print", 9.5)
            for text in listings.inheritance(finding, _MOST_NAMED):
                self.paragraph(text, "print", 8.5, GREY)
        self._listing(MINOR_FAULTS, listings.findings(survey, minor=True))
        if notes := listings.notes(survey):
            self.heading(listings.NOTES, 30)
            for note in notes:
                self.paragraph(note, "print", 9.5)
        self._listing(*listings.worst_closures(survey, _MOST_CLOSURES))
        self._listing(listings.STATIONS, listings.stations(survey))

    def paragraph(self, words: str, face: Face, size: float, colour: str = PRINT) -> None:
        super().paragraph(seen(translated(words, self.lang)), face, size, colour)

    def _listing(self, title: str, listing: listings.Listing) -> None:
        rows = [list(map(seen, row)) for row in listing.translated(self.lang).rows]
        self.listing(title, listing.headings, rows, listing.right)

    def _name_width(self, name: str) -> float:
        return self.volume.setter.width(seen(name), "print", NAME_SIZE)


def _draw_net(pen: Pen, sketch: Sketch, corner: complex) -> None:
    def xy(at: complex) -> tuple[float, float]:
        return (corner + at).real, (corner + at).imag

    frame = 0, sketch.width, complex(sketch.width, sketch.height), sketch.height * 1j, 0
    pen.stroke(line(*map(xy, frame)), weight=0.4)
    for state, (colour, weight, dash) in _STROKES.items():
        if paths := [line(xy(one.start), xy(one.end)) for one in sketch.lines if one.state is state]:
            pen.stroke(" ".join(paths), colour, weight, dash)
    for point in sketch.points:
        corners = triangle_about(point.at, sketch.radius)
        path = line(*map(xy, corners)) + " h" if point.is_fixed else circle(*xy(point.at), 0.75 * sketch.radius)
        pen.stroke(path, RED if point.state else PRINT, 0.6, fill=RED if point.state else _WHITE)
    for text, at, state in sketch.labels:
        pen.text(*xy(at), seen(text), "print", NAME_SIZE, RED if state else INK)
    for number, at in sketch.marks:
        pen.stroke(circle(*xy(at), MARK_RADIUS), RED, 0.8, fill=_WHITE)
        pen.text(*xy(at + 2.7j), str(number), "bold", 8, RED, "centre")
    if sketch.scale:
        start, end, words = sketch.scale
        pen.stroke(line(*map(xy, (start - 3j, start, end, end - 3j))), weight=0.6)
        pen.text(*xy(end + 5), words, "print", NAME_SIZE)
