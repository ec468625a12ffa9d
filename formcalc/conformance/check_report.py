"""The report of a check, as text, JSON Lines or JUnit XML. Each is written as the verdicts come."""

import re
from collections.abc import Iterable
from typing import BinaryIO
from xml.sax.saxutils import escape, quoteattr

from formcalc.conformance.check_all import Outcome, Totals
from formcalc.conformance.judge_answer import POSITION, Failure, Verdict
from formcalc.core.sheet import FORMAT
from formcalc.core.text_table import text_table
from formcalc.files.formats import json_line

_MOST_UNANSWERED = 5  # that the text lists
_MOST_CAUSES = 8
_UNEXPLAINED = {
    "missing": "no answer, or not all of one",
    "repeated": "answered more than once",
    "malformed": "an answer that cannot be read",
    "unknown": "no one slip explains the answer",
}
# Control characters could steer a terminal, and XML cannot hold them; nor can UTF-8 hold a lone surrogate.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def _printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def _lines(failure: Failure) -> list[str]:
    if not failure.explanation:
        return [failure.message]
    is_news = failure.origin not in (None, failure.cell) and f"{failure.origin} " not in f"{failure.explanation} "
    entering = f"; it enters at {failure.origin}" if is_news else ""
    return [failure.message, f"likely cause: {failure.explanation}{entering}"]


class Report:
    def __init__(self, stream: BinaryIO, totals: Totals) -> None:
        self.stream = stream
        self.totals = totals

    def write(self, text: str) -> None:
        self.stream.write(_printable(text).encode() + b"\n")

    def start(self) -> None:
        """Called before the first verdict, when all the totals but the causes are known."""

    def add(self, verdict: Verdict) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        raise NotImplementedError


class TextReport(Report):
    """The failures, and then the summary, where a terminal leaves it in sight."""

    unanswered = 0

    def add(self, verdict: Verdict) -> None:
        if failure := verdict.failure:
            unanswered = failure.cause == "missing" and not failure.cell
            self.unanswered += unanswered
            if not unanswered or self.unanswered <= _MOST_UNANSWERED:
                self.write("\n     ".join([f"FAIL {verdict.id}", *_lines(failure)]))

    def finish(self) -> None:
        totals, blocks = self.totals, []
        if self.unanswered > _MOST_UNANSWERED:
            self.write(f"FAIL {self.unanswered - _MOST_UNANSWERED:,} more cases with no answer")
        if totals.worst:
            rows = [(name, _error(name, error), id) for name, (error, id) in totals.worst.items()]
            blocks.append(text_table(rows, ("result", "worst error", "case"), right=[1]))
        if totals.causes:
            commonest = totals.causes.most_common(_MOST_CAUSES)
            rows = [(f"{count:,}", cause, words or _UNEXPLAINED[cause]) for (cause, words), count in commonest]
            blocks.append(text_table(rows, ("failures", "likely cause", ""), right=[0]))
        lines = [f"ERROR {problem}" for problem in totals.problems]
        if totals.unknown:
            lines.append(f"Not checked, as the cases have no such result: {', '.join(totals.unknown)}.")
        if totals.geodesic:
            lines.append(f"{totals.geodesic:,} passed as the true geodesic's answer, which is not quite the form's.")
        passed = f"{totals.cases - totals.failed:,} of {totals.cases:,} case{'s' * (totals.cases != 1)} passed"
        failed = f", {totals.failed:,} failed" if totals.failed else ", but with errors" if totals.problems else ""
        blocks.append("\n".join([*lines, f"{passed}{failed}."]))
        self.write("\n" * bool(totals.failed) + "\n\n".join(blocks))


def _error(name: str, error: float) -> str:
    return f"{error:.3f}" if name == POSITION and error < 1e9 else f"{error:.2g}"


class JsonReport(Report):
    """A line for each case, and a last one for the summary."""

    def write_line(self, **fields: object) -> None:
        self.write(json_line({"format": FORMAT, **fields}).decode().rstrip())

    def add(self, verdict: Verdict) -> None:
        failure = verdict.failure._asdict() if verdict.failure else {}
        texts = {key: _printable(text) if text else None for key, text in failure.items()}
        self.write_line(id=_printable(verdict.id), passed=not failure, **texts)

    def finish(self) -> None:
        totals = self.totals
        counts = {"cases": totals.cases, "passed": totals.cases - totals.failed, "failed": totals.failed}
        worst = {name: {"error": f"{error:.3g}", "id": _printable(id)} for name, (error, id) in totals.worst.items()}
        summary = {key: str(count) for key, count in counts.items()}
        self.write_line(summary=summary | {"worst": worst, "problems": list(map(_printable, totals.problems))})


class JunitReport(Report):
    """A test for each case. What went wrong with the program or its output as a whole is one more, in error."""

    def start(self) -> None:
        totals, errors = self.totals, int(bool(self.totals.problems))
        counts = f'tests="{totals.cases + errors}" failures="{totals.failed}" errors="{errors}"'
        self.write('<?xml version="1.0" encoding="UTF-8"?>')
        self.write(f'<testsuites {counts}>\n<testsuite name="formcalc" {counts} skipped="0">')

    def test(self, id: str, inside: str) -> None:
        self.write(f"<testcase classname={quoteattr(id.partition('/')[0])} name={quoteattr(id)}>{inside}</testcase>")

    def add(self, verdict: Verdict) -> None:
        failure = verdict.failure
        self.test(verdict.id, _element("failure", failure.cause, _lines(failure)) if failure else "")

    def finish(self) -> None:
        if self.totals.problems:
            self.test("answers", _element("error", "answers", self.totals.problems))
        self.write("</testsuite>\n</testsuites>")


def _element(tag: str, kind: str, lines: list[str]) -> str:
    text = "\n".join(lines)
    return f"<{tag} type={quoteattr(kind)} message={quoteattr(text.splitlines()[0])}>{escape(text)}</{tag}>"


_REPORTS: dict[str, type[Report]] = {"text": TextReport, "json": JsonReport, "xml": JunitReport}


def write_reports(outcome: Outcome, streams: Iterable[tuple[str, BinaryIO]]) -> None:
    """A report on each stream, in the format that goes with it."""
    reports = [_REPORTS[format](stream, outcome.totals) for format, stream in streams]
    for report in reports:
        report.start()
    for verdict in outcome.verdicts():
        for report in reports:
            report.add(verdict)
    for report in reports:
        report.finish()
