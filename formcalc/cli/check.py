import tempfile
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

import click

from formcalc.cli import CLEAN, FINDINGS
from formcalc.cli.flags import jobs_flag, output_flags
from formcalc.cli.runtime import chosen_format, destination, in_parallel, with_progress
from formcalc.conformance.check_all import Judged
from formcalc.conformance.program import BASE_SECONDS, CASES_A_SECOND, run_program
from formcalc.core.spool import Spool
from formcalc.errors import FormcalcError
from formcalc.files.ledger import note_input

if TYPE_CHECKING:
    from formcalc.conformance.check_all import Outcome

_FORMATS = ("text", "json", "xml")


@click.command()
@click.argument("fixtures")
@click.argument("results", required=False)
@click.option("--run", metavar="COMMAND", help="Start this program, and check what it prints.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, min_open=True),
    metavar="SECONDS",
    help=f"The limit on its whole run. Default: {BASE_SECONDS}, and 1 more for each {CASES_A_SECOND} cases.",
)
@output_flags(_FORMATS)
@click.option("--junit", metavar="FILE", help="Write JUnit XML too.")
@jobs_flag
def command(
    fixtures: str,
    results: str | None,
    run: str | None,
    timeout: float | None,
    format: str | None,
    output: str | None,
    junit: str | None,
    jobs: int,
) -> int:
    """Check another program's answers to the cases of `formcalc fixtures`.

    RESULTS is JSON Lines or CSV, in any order. With --run, the program is started without a shell, reads
    one case a line on standard input, and prints one answer a line:

    \b
      {"id": "puissant-direct/seed-1/1", "result": {"lat2": 38.8712320924, "lon2": ..., "azi2": ...}}

    An answer may show any cells as "entries", and the first that diverges is then named.
    """
    if (results is None) == (run is None):
        raise FormcalcError("give either a file of RESULTS or --run COMMAND")
    if fixtures == results == "-":
        raise FormcalcError("only one of FIXTURES and RESULTS can be standard input")
    format = chosen_format(format, output, _FORMATS)
    wanted = [(format, output), *([("xml", junit)] if junit else [])]
    if len({path or "-" for _, path in wanted}) < len(wanted):
        raise FormcalcError("the JUnit report needs a file of its own", source="--junit")

    from formcalc.conformance.check_report import write_reports

    for path in filter(None, (fixtures, results)):
        note_input(path)  # so that it is refused as an output before the program is run
    with ExitStack() as stack:
        streams = [(kind, stack.enter_context(destination(path, kind))) for kind, path in wanted]
        outcome = _judge_all(fixtures, results, run, timeout, jobs, stack.enter_context(Spool()))
        write_reports(outcome, streams)
    return CLEAN if outcome.totals.clean else FINDINGS


def _judge_all(
    fixtures: str, results: str | None, run: str | None, timeout: float | None, jobs: int, spool: Spool[Judged]
) -> "Outcome":
    from formcalc.conformance.answers import Answers
    from formcalc.conformance.cases import case_rows, read_question
    from formcalc.conformance.check_all import Outcome, judged, tasks
    from formcalc.conformance.flat_files import read_rows
    from formcalc.conformance.records import all_usable
    from formcalc.files.source import opened

    with opened(fixtures) as cases:
        with tempfile.TemporaryFile() if results is None else opened(results) as printed:
            questions = map(read_question, case_rows(cases, fixtures))
            trouble, last_words = ("", "") if run is None else run_program(run, questions, printed, timeout)
            answers = Answers(read_rows(printed, results or "the program's output"))
        with closing(answers):
            judgements = in_parallel(judged, tasks(case_rows(cases, fixtures), answers), jobs)
            outcome = Outcome(all_usable(with_progress(judgements, "cases")), spool)
            trouble = trouble or "left cases unanswered" * bool(last_words and outcome.totals.unanswered)
            outcome.totals.problems = [f"the program {trouble}{last_words}"] * bool(trouble) + answers.strays()
    return outcome
