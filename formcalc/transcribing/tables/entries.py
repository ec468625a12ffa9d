"""The groups of digits on a page that may be a table's entries, and the columns in which they stand."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from formcalc.transcribing.figures.digit_groups import plain_line
from formcalc.transcribing.pages.page import Box, Page, around

_GROUP = re.compile(r"(?<![0-9])[.,]?[0-9](?:[0-9\u0304]|[.,](?=[0-9]))*")
_FEWEST_DIGITS = 3


@dataclass(eq=False, frozen=True)
class Group:
    text: str
    line: int  # its place among the page's
    start: int
    end: int
    box: Box
    before: "Group | None"  # if only a space parts them
    from_end: int  # groups after it on its line

    @property
    def digits(self) -> str:
        return re.sub("[^0-9]", "", self.text)

    def with_those_before(self, count: int) -> "Group":
        if not (count and self.before):
            return self
        first = self.before.with_those_before(count - 1)
        box = around((first.box, self.box))
        return Group(f"{first.text} {self.text}", self.line, first.start, self.end, box, first.before, self.from_end)


def groups_of(page: Page) -> list[Group]:
    groups: list[Group] = []
    for place, line in enumerate(page.lines):
        text = plain_line(line.text)[0]
        found, before = list(_GROUP.finditer(text)), None
        for count, match in enumerate(found, 1):
            before = before if before and text[before.end : match.start()] == " " else None
            box = around(line.boxes[match.start() : match.end()])
            groups.append(before := Group(match[0], place, *match.span(), box, before, len(found) - count))
    return groups


def columns_of(groups: Sequence[Group], page: Page) -> Iterator[list[Group]]:
    """Every run that could be a column: by right edges, and in typed text also by the count from the line's end.

    A last group of one or two digits may be a difference, or the end of the entry before it.
    """
    long = [one for one in groups if len(one.digits) >= _FEWEST_DIGITS]
    ends = [one.with_those_before(1) for one in groups if len(one.digits) < _FEWEST_DIGITS and one.before]
    for entries in (long, [one for one in ends if re.search(r"[.,][0-9]{2}", one.text)]):
        yield from _aligned(entries, page)
        if not page.picture:
            counted: dict[int, list[Group]] = {}
            for one in entries:
                counted.setdefault(one.from_end, []).append(one)
            yield from counted.values()


def _aligned(entries: Sequence[Group], page: Page) -> list[list[Group]]:
    columns: list[list[Group]] = []
    for entry in sorted(entries, key=lambda one: one.box.middle):

        def offset(column: list[Group], entry: Group = entry) -> float:
            edges = sorted(one.box.right for one in column[-3:])
            return abs(edges[len(edges) // 2] - entry.box.right) / page.advance + 9 * (column[-1].line == entry.line)

        if columns and offset(nearest := min(columns, key=offset)) < 1.9:
            nearest.append(entry)
        else:
            columns.append([entry])
    return columns
