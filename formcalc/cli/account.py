"""How a run over several files or pages ends: with what became of each."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from formcalc.files.ledger import Ledger
from formcalc.files.source import file_and_pages, files_named

_LISTED = 20  # names to a line


def account(run: Ledger, verb: str) -> str:
    """Nothing, for one file of one page. `verb` is what was done to the rest, such as "checked"."""
    pages = sum(run.given.values())
    if len(run.given) < 2 and pages < 2:
        return ""
    spoilt = {file for source in run.unreadable for file in files_named(source)}

    def fate(file: str) -> str:
        barren, unread = len(run.barren.get(file, ())), len(run.unreadable.get(file, ()))
        if file in run.passed_over:
            return "passed over"
        if barren == run.given[file] > 0:
            return "with no computation"
        if file in run.unreadable and barren + unread >= run.given[file] * bool(unread):
            return "unreadable"
        return "unreadable in part" if file in spoilt else verb

    fates = Counter({verb: 0}) | Counter(map(fate, run.given))
    lines = [f"formcalc: {_counted(len(run.given), 'file')}: {_parts(fates)}."]
    if any(count > 1 for count in run.given.values()):
        barren, unread = (sum(map(len, each.values())) for each in (run.barren, run.unreadable))
        of_pages = {verb: pages - barren - unread, "with no computation": barren, "unreadable": unread}
        lines.append(f"{_counted(pages, 'page')}: {_parts(of_pages)}.")
    lines += _listed("No computation was found in", _places(run.barren, run))
    lines += _listed("Unreadable, as said above", _places(run.unreadable, run))
    for why in dict.fromkeys(run.passed_over.values()):
        lines += _listed(f"Passed over as {why}", (file for file, its in run.passed_over.items() if its == why))
    return "\n  ".join(lines)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _parts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {words}" for words, count in counts.items() if count)


def _places(pages: Mapping[str, list[int]], run: Ledger) -> Iterator[str]:
    return (file_and_pages(file, its, run.given.get(file, 0)) for file, its in pages.items())


def _listed(title: str, names: Iterable[str]) -> list[str]:
    listed = list(names)
    more = f"; and {len(listed) - _LISTED:,} more" * (len(listed) > _LISTED)
    return [f"{title}: {'; '.join(listed[:_LISTED])}{more}"] if listed else []
