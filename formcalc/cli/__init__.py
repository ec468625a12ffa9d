"""The `formcalc` command. Each subcommand is the `command` of the module of its name."""

import gc
import os
import signal
import sys
from importlib import import_module
from typing import Any

import click

from formcalc.cli.forms_flag import with_forms_flag
from formcalc.errors import FormcalcError, suggestion
from formcalc.files.ledger import one_run

CLEAN, FINDINGS, UNUSABLE = 0, 1, 2

_COMMANDS = (
    "serve",
    "fill",
    "audit",
    "transcribe",
    "survey",
    "explain",
    "compare",
    "chain",
    "blank",
    "convert",
    "table",
    "fixtures",
    "check",
    "forms",
    "ellipsoids",
    "examples",
)


class _Commands(click.Group):
    """Imports a subcommand only when it is run, and turns errors into messages."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return with_forms_flag(import_module(f"{__name__}.{cmd_name}").command) if cmd_name in _COMMANDS else None

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in _COMMANDS and not ctx.resilient_parsing and (hint := suggestion(args[0], _COMMANDS)):
            ctx.fail(f"No such command {args[0]!r}{hint}")
        return super().resolve_command(ctx, args)

    def _accounted(self, ctx: click.Context) -> Any:
        with one_run() as run:
            try:
                status = super().invoke(ctx)
            except click.exceptions.Exit as ending:
                status = ending.exit_code
        sys.stdout.flush()
        if len(run.given) > 1 or any(run.given.values()):
            from formcalc.cli.account import account

            if told := account(run, "checked" if ctx.invoked_subcommand in ("audit", "survey") else "read"):
                click.echo(told, err=True)
        return status

    def invoke(self, ctx: click.Context) -> None:
        try:
            status = self._accounted(ctx)
        except FormcalcError as error:
            report(error)
            status = UNUSABLE
        except KeyboardInterrupt:
            click.echo("formcalc: interrupted", err=True)
            status = 128 + signal.SIGINT
        except OSError as error:
            # Python would try to flush standard output again on the way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                status = 141
            else:
                report(FormcalcError(error.strerror or str(error), source=error.filename or "output"))
                status = UNUSABLE
        except (click.ClickException, click.Abort):
            raise
        except Exception as error:  # Python's own status for this would be 1, which means findings
            _report_failure(error)
            status = UNUSABLE
        ctx.exit(status or CLEAN)


def _report_failure(error: Exception) -> None:
    if os.environ.get("FORMCALC_TRACEBACK"):
        import traceback

        traceback.print_exception(error)
    error.__traceback__ = None  # frees what the work was holding
    if isinstance(error, MemoryError):
        report(FormcalcError("ran out of memory; give it fewer sheets at a time, or fewer --jobs"))
    else:
        fault = f"{type(error).__name__}: {str(error)[:200]}"
        report(FormcalcError(f"stopped by a fault in formcalc itself ({fault}); FORMCALC_TRACEBACK=1 shows where"))


def report(error: FormcalcError) -> None:
    """One line on standard error for each problem."""
    for problem in error.problems or (error,):
        click.echo(f"formcalc: {problem}", err=True)


@with_forms_flag
@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="formcalc")
def cli() -> None:
    """Read, audit and fill the paper forms of logarithmic geodesy.

    To begin, run `formcalc serve` and drop a scan on the page that opens.

    Exit status: 0 clean, 1 findings or failed checks, 2 unusable input or a run that failed.
    """


_interrupts: list[int] = []


def _interrupt(number: int, frame: object) -> None:
    _interrupts.append(number)
    raise KeyboardInterrupt


def _interrupt_again(lost: "sys.UnraisableHookArgs") -> None:
    """Python drops an interrupt that lands in a finaliser, as one does after each import."""
    if lost.exc_type is KeyboardInterrupt:
        from threading import Timer

        Timer(0.02, signal.raise_signal, [signal.SIGTERM]).start()
    elif not _interrupts:  # after one, a finaliser may meet an object that was left half made
        sys.__unraisablehook__(lost)


def main() -> None:
    if sys.getfilesystemencoding() == "ascii" and "utf8" not in sys._xoptions:
        # In the C locale Python can neither read a name such as Café nor open a file of that name.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    # Ending by an exception lets a half-written file be removed.
    signal.signal(signal.SIGTERM, _interrupt)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = _interrupt_again
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Nothing here gains from numpy's threads, and each costs time to start and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The work makes many small objects and few cycles, so the usual frequent collections find nothing.
    gc.set_threshold(300_000)
    try:
        cli(prog_name="formcalc")
    except KeyboardInterrupt:  # before or after the command itself
        sys.exit(128 + signal.SIGINT)
    finally:
        gc.freeze()  # skips the collection at exit, which would find nothing either
