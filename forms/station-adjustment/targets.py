"""How a station's angles tie its targets together: which rows fix the directions, and which check them."""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from formcalc import limits
from formcalc.core.names import Names
from formcalc.core.rows import row_id, row_name, rows_of
from formcalc.errors import FormcalcError, raise_all


class Figure(NamedTuple):
    """Rows and targets are counted from 0, the targets in the order in which they are first named."""

    ends: tuple[tuple[int, int], ...]  # each row's `from` and `to`
    # For each target, the fewest rows that lead to it from the first, each with 1 for clockwise or -1.
    paths: tuple[tuple[tuple[int, int], ...], ...]


def figure_of(entries: Mapping[str, str]) -> Figure:
    rows = rows_of(entries)
    if not rows:
        raise FormcalcError("a station needs rows of from, to and angle", "rows")
    targets: dict[str, int] = {}
    ends, problems, spellings = [], [], Names()
    for number, row in enumerate(rows, 1):
        names = [spellings.at(row, column) for column in ("from", "to")]
        if not all(names):
            cell = row_id(number, "to" if names[0] else "from")
            problems.append(FormcalcError("an angle needs the names of both its targets", cell))
        elif names[0] == names[1]:
            problems.append(FormcalcError("an angle lies between two different targets", row_id(number, "to")))
        first, second = (targets.setdefault(name, len(targets)) for name in names)
        if len(targets) > limits.STATION_TARGETS:
            raise FormcalcError(f"a station is limited to {limits.STATION_TARGETS} targets", row_name(number))
        ends.append((first, second))
    raise_all(problems[:20])
    paths = _paths(ends)
    for number, (first, _) in enumerate(ends, 1):
        if first not in paths:
            row, start = rows[number - 1], rows[0]["from"]
            cause = f"this angle is disconnected: no other ties {row['from']!r} or {row['to']!r} to {start!r}"
            raise FormcalcError(cause, row_name(number))
    return Figure(tuple(ends), tuple(paths[target] for target in range(len(targets))))


def _paths(ends: Sequence[tuple[int, int]]) -> dict[int, tuple[tuple[int, int], ...]]:
    """Paths through the earliest rows that tie the targets together, so that the later rows are the checks."""
    group = {target: {target} for pair in ends for target in pair}
    links: dict[int, list[tuple[int, int, int]]] = {target: [] for target in group}
    for row, (first, second) in enumerate(ends):
        if group[first] is not group[second]:
            joined = group[first] | group[second]
            group.update(dict.fromkeys(joined, joined))
            links[first].append((second, row, 1))
            links[second].append((first, row, -1))
    paths: dict[int, tuple[tuple[int, int], ...]] = {0: ()}
    waiting = deque([0])
    while waiting:
        target = waiting.popleft()
        for other, row, turn in links[target]:
            if other not in paths:
                paths[other] = (*paths[target], (row, turn))
                waiting.append(other)
    return paths


def round_trip(figure: Figure, index: int) -> list[tuple[int, int]]:
    """The rows that lead from one target of a checking row to the other."""
    back, forth = (figure.paths[target] for target in figure.ends[index])
    return [(row, -turn) for row, turn in back if (row, turn) not in forth] + [
        step for step in forth if step not in back
    ]


def condition(figure: Figure, index: int) -> list[tuple[int, int]]:
    """The rows of a checking row's closure, each with its sign."""
    return [*round_trip(figure, index), (index, -1)]


def checking_rows(figure: Figure) -> list[int]:
    """Those whose angles the rows above them already fix."""
    fixing = {row for path in figure.paths for row, _ in path}
    return [index for index in range(len(figure.ends)) if index not in fixing]


def short_cuts(figure: Figure) -> dict[int, list[tuple[int, int]]]:
    """For each checking row, a way between its targets by fewer rows than its round trip, or by as few clockwise."""
    found = {}
    for index in checking_rows(figure):
        usual = round_trip(figure, index)
        ways = filter(None, (usual, _shortest_way(figure, index, (1,)), _shortest_way(figure, index, (1, -1))))
        best = min(ways, key=lambda way: (len(way), any(turn < 0 for _, turn in way)))
        if best is not usual:
            found[index] = best
    return found


def _shortest_way(figure: Figure, index: int, turns: Sequence[int]) -> list[tuple[int, int]] | None:
    """From one target of a row to the other, by rows above it that are each passed in one of these `turns`."""
    start, goal = figure.ends[index]
    ways: dict[int, list[tuple[int, int]]] = {start: []}
    while goal not in ways:
        steps = ((row, turn, *ends[::turn]) for row, ends in enumerate(figure.ends[:index]) for turn in turns)
        reached: dict[int, list[tuple[int, int]]] = {}
        for row, turn, leaving, arriving in steps:
            if leaving in ways and arriving not in ways:
                reached.setdefault(arriving, [*ways[leaving], (row, turn)])
        if not reached:
            return None
        ways |= reached
    return ways[goal]
