"""The stations of a figure, and the angles that tie its lines together. Rows and stations are counted from 0."""

from collections import Counter, deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from formcalc import limits
from formcalc.core.names import Names
from formcalc.core.rows import Row, row_id, row_name
from formcalc.errors import FormcalcError, raise_all

NAME_COLUMNS = ("at", "from", "to")

Line = tuple[int, int]  # its two stations, the lower first
Sum = tuple[tuple[int, int], ...]  # rows, each with 1 where its angle is added and -1 where it is taken away
Node = TypeVar("Node", bound=Hashable)

_MOST_PROBLEMS = 20


class Corner(NamedTuple):
    """An angle at a station, clockwise from the first target to the second."""

    at: int
    first: int
    second: int

    @property
    def lines(self) -> tuple[Line, Line]:
        return line(self.at, self.first), line(self.at, self.second)


def line(one: int, other: int) -> Line:
    return min(one, other), max(one, other)


class Links(Generic[Node]):
    """A graph of numbered links. A way through it gives each link 1 where it is followed forwards, and -1 if not."""

    def __init__(self, links: Iterable[tuple[int, Node, Node]] = ()) -> None:
        self._from: dict[Node, list[tuple[Node, int, int]]] = {}
        for link in links:
            self.add(*link)

    def add(self, number: int, start: Node, end: Node) -> None:
        self._from.setdefault(start, []).append((end, number, 1))
        self._from.setdefault(end, []).append((start, number, -1))

    def ways_from(self, start: Node) -> Iterator[tuple[Node, Sum]]:
        """The shortest way to each node that can be reached, nearest first."""
        seen, waiting = {start}, deque[tuple[Node, Sum]]([(start, ())])
        while waiting:
            node, way = waiting.popleft()
            yield node, way
            for other, number, sign in self._from.get(node, ()):
                if other not in seen:
                    seen.add(other)
                    waiting.append((other, (*way, (number, sign))))

    def way(self, start: Node, end: Node) -> Sum | None:
        return next((way for node, way in self.ways_from(start) if node == end), None)


def loops(links: Iterable[tuple[int, Node, Node]]) -> Iterator[Sum]:
    """For each link that closes a loop with those before it, the shortest such loop. Together they make every loop."""
    earlier = Links[Node]()
    for number, start, end in links:
        if (back := earlier.way(end, start)) is not None:
            yield (*back, (number, 1))
        earlier.add(number, start, end)


@dataclass(frozen=True)
class Net:
    corners: tuple[Corner, ...]  # one for each row

    @cached_property
    def neighbours(self) -> list[set[int]]:
        """For each station, those that it sights or is sighted from."""
        found: list[set[int]] = [set() for _ in range(max(map(max, self.corners)) + 1)]
        for corner in self.corners:
            for one, other in corner.lines:
                found[one].add(other)
                found[other].add(one)
        return found

    def links(self, at: int | None = None) -> list[tuple[int, Line, Line]]:
        """Each row as a link between its two lines: those of one station, or all."""
        return [(row, *corner.lines) for row, corner in enumerate(self.corners) if at in (None, corner.at)]

    @cached_property
    def _everywhere(self) -> Links[Line]:
        return Links(self.links())

    @cached_property
    def _by_station(self) -> list[Links[Line]]:
        return [Links(self.links(at)) for at in range(len(self.neighbours))]

    def observed(self, corner: Corner) -> Sum | None:
        """The rows at a corner's own station that make up its angle, if any do."""
        return self._by_station[corner.at].way(*corner.lines)

    def turn(self, corner: Corner) -> Sum:
        """The rows that give a corner's angle but for half turns. One that was not observed is concluded."""
        way = self.observed(corner) or self._everywhere.way(*corner.lines)
        assert way
        return way

    def open_lines(self, rows: Sum) -> dict[Line, int]:
        """The lines whose directions do not cancel in a sum: none in an angle equation, and two in an angle."""
        count = Counter[Line]()
        for row, sign in rows:
            first, second = self.corners[row].lines
            count[first] -= sign
            count[second] += sign
        return {key: times for key, times in count.items() if times}

    def vertex(self, rows: Sum) -> int | None:
        """The station whose angle a sum gives, if it gives one."""
        ends = self.open_lines(rows)
        if sorted(ends.values()) != [-1, 1]:
            return None
        first, second = ends
        return next(iter(set(first) & set(second)), None)

    def is_half_turn(self, rows: Sum) -> bool:
        """Whether a closed sum comes to an odd number of half turns: each line that is reversed on the way adds one."""
        corners = ((self.corners[row], times) for row, times in rows)
        return sum(times * ((at > first) + (at > second)) for (at, first, second), times in corners) % 2 == 1

    def refuse_loose_rows(self, rows: Sequence[Row]) -> None:
        tied = {found for found, _ in self._everywhere.ways_from(self.corners[0].lines[0])}
        for number, (corner, row) in enumerate(zip(self.corners, rows, strict=True), 1):
            if corner.lines[0] not in tied:
                at, first, second = (row[column][:60] for column in NAME_COLUMNS)
                cause = f"the figure is disconnected: no angle ties the lines from {at!r} to {first!r} and {second!r}"
                raise FormcalcError(f"{cause} to those of {row_name(1)}", row_name(number))


def net_of(rows: Sequence[Row], spellings: Names) -> tuple[Net, Mapping[str, int]]:
    """The net, and its stations by name, numbered in the order in which they are first named."""
    if not rows:
        raise FormcalcError("a figure needs rows of at, from, to and angle", "rows")
    if len(rows) > limits.FIGURE_ANGLES:
        raise FormcalcError(f"a figure is limited to {limits.FIGURE_ANGLES} angles, and this has {len(rows):,}", "rows")
    stations: dict[str, int] = {}
    corners, problems = [], []
    for number, row in enumerate(rows, 1):
        names = [spellings.at(row, column) for column in NAME_COLUMNS]
        faulty = [column for n, column in enumerate(NAME_COLUMNS) if not names[n] or names[n] in names[:n]]
        if faulty:
            cause = "an angle needs the names of three different stations: at, from and to"
            problems.append(FormcalcError(cause, row_id(number, faulty[0])))
        corners.append(Corner(*(stations.setdefault(name, len(stations)) for name in names)))
    raise_all(problems[:_MOST_PROBLEMS])
    net = Net(tuple(corners))
    net.refuse_loose_rows(rows)
    return net, stations
