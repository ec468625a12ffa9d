from click.testing import CliRunner

from formcalc.cli import cli


def run(*arguments):
    """The command, in this process, which is far quicker."""
    return CliRunner().invoke(cli, list(map(str, arguments)))
