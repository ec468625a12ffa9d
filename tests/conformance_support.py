"""What the tests of fixtures and of the check share."""

import json
from functools import cache
from pathlib import Path

from click.testing import CliRunner
from jsonschema import Draft202012Validator

from formcalc.cli import cli

EXAMPLES = Path(__file__).parent.parent / "examples" / "conformance"


def invoke(*arguments, stdin=None):
    """The command, in this process."""
    return CliRunner().invoke(cli, list(map(str, arguments)), input=stdin, catch_exceptions=False)


@cache
def fixtures_text(*arguments):
    done = invoke("fixtures", *arguments)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def cases(*arguments):
    return [json.loads(line) for line in fixtures_text(*arguments).splitlines()]


def saved(path, records):
    path.write_text("".join(json.dumps(record) + "\n" for record in records), encoding="utf-8")
    return path


def checked(*arguments):
    """The exit status, the failures and the summary of a check."""
    done = invoke("check", *arguments, "--format", "json")
    *verdicts, last = map(json.loads, done.stdout.splitlines())
    return done.exit_code, [verdict for verdict in verdicts if not verdict["passed"]], last["summary"]


@cache
def validator(name):
    schema = json.loads(invoke("fixtures", "--schema", name).stdout)
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)
