"""The one exception family."""

from collections.abc import Iterable


class FormcalcError(Exception):
    """Input that cannot be used. The message names the file, the cell and the cause.

    Where several things are wrong at once, `problems` holds one error for each.
    """

    def __init__(
        self,
        cause: str,
        cell: str | None = None,
        source: str | None = None,
        problems: Iterable["FormcalcError"] = (),
    ) -> None:
        self.cause = cause
        self.cell = cell
        self.source = source
        self.problems = tuple(problems)
        super().__init__(cause, cell, source, self.problems)

    def __str__(self) -> str:
        if self.problems:
            return "\n".join(str(problem) for problem in self.problems)
        return ": ".join(part for part in (self.source, self.cell, self.cause) if part)


def located(error: FormcalcError, source: str | None = None, cell: str | None = None) -> FormcalcError:
    """The same error, with its source and cell filled in where it had none."""
    problems = [located(problem, source, cell) for problem in error.problems]
    return FormcalcError(error.cause, error.cell or cell, error.source or source, problems)


def raise_all(problems: Iterable[FormcalcError]) -> None:
    """Raise every problem as one error. Do nothing if there are none."""
    flat = [single for problem in problems for single in problem.problems or (problem,)]
    if len(flat) == 1:
        raise flat[0]
    if flat:
        raise FormcalcError(f"{len(flat)} problems", source=flat[0].source, problems=flat)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known name, or nothing if none is near."""
    import difflib

    by_folded = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name[:100].lower(), by_folded, n=1)
    return f"; did you mean {by_folded[nearest[0]]}?" if nearest else ""
