"""The order in which the sheets were worked: each after those that it takes from, whatever the order of the files."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Wait(NamedTuple):
    """A sheet comes after one of `sources`. Where sheets wait for each other, the least `weight` gives way."""

    sheet: int
    sources: Sequence[int]
    weight: int


def working_order(count: int, waits: Sequence[Wait]) -> list[int]:
    ends = defaultdict(list)
    unmet, weights = [0] * count, [0] * count
    for number, (sheet, sources, weight) in enumerate(waits):
        unmet[sheet] += 1
        weights[sheet] += weight
        for source in sources:
            ends[source].append(number)
    ready = [sheet for sheet in range(count) if not unmet[sheet]]
    order, is_placed, is_met = list[int](), [False] * count, [False] * len(waits)
    rings: list[int] = []
    stuck: list[tuple[int, int, int]] = []
    while len(order) < count:
        if not ready and not rings:
            rings = _rings(count, [wait for wait, met in zip(waits, is_met, strict=True) if not met])
            stuck = sorted((rings[sheet], weights[sheet], sheet) for sheet in range(count))
        sheet = heapq.heappop(ready) if ready else heapq.heappop(stuck)[-1]
        if is_placed[sheet]:
            continue
        is_placed[sheet] = True
        order.append(sheet)
        for number in ends.pop(sheet, ()):
            if not is_met[number]:
                is_met[number] = True
                later, _, weight = waits[number]
                unmet[later] -= 1
                weights[later] -= weight
                if not unmet[later]:
                    heapq.heappush(ready, later)
                elif rings:
                    heapq.heappush(stuck, (rings[later], weights[later], later))
    return order


def _rings(count: int, waits: Sequence[Wait]) -> list[int]:
    """A number for each sheet. Sheets that wait for each other share one, and no sheet waits for a higher one.

    These are the strongly connected components, by Kosaraju's two searches.
    """
    sources: list[list[int]] = [[] for _ in range(count)]
    takers: list[list[int]] = [[] for _ in range(count)]
    for wait in waits:
        sources[wait.sheet] += wait.sources
        for source in wait.sources:
            takers[source].append(wait.sheet)
    seen: set[int] = set()
    finished = [sheet for start in range(count) for sheet in _depth_first(start, takers, seen)]
    seen.clear()
    rings = [0] * count
    for number, start in enumerate(reversed(finished)):
        for sheet in _depth_first(start, sources, seen):
            rings[sheet] = number
    return rings


def _depth_first(start: int, edges: Sequence[Sequence[int]], seen: set[int]) -> Iterator[int]:
    """The sheets not yet seen that `start` leads to, each after those that it leads to itself."""
    path = [] if start in seen else [(start, iter(edges[start]))]
    seen.add(start)
    while path:
        following = next((sheet for sheet in path[-1][1] if sheet not in seen), None)
        if following is None:
            yield path.pop()[0]
        else:
            seen.add(following)
            path.append((following, iter(edges[following])))
