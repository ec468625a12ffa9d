"""Input past a limit is refused at once, and a run that is cut short leaves nothing behind."""

import io
import signal
import subprocess
import sys
import time
import zipfile

import openpyxl
import pytest

from formcalc import FormcalcError, limits
from formcalc.files.spreadsheets.write_rows import write_grid
from formcalc.sheets.read_sheets import read_sheets
from tests.sheets.test_sheet_files import HEAD, PAIRS, ROW
from tests.support import run

resource = pytest.importorskip("resource")  # which Windows lacks

TOML = 'form = "puissant-direct"\n'
COMMAND = (sys.executable, "-m", "formcalc", "fill", "a.csv")


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (600 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def refusal(path):
    done = run("fill", path, preexec_fn=capped)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    return done.stderr


PAST_A_LIMIT = {
    "exponent.csv": (lambda: PAIRS.replace("34407.64", "1e999999999"), "limit of 30"),
    "digits.csv": (lambda: PAIRS.replace("34407.64", "9" * 10**6), "400 characters"),
    "integer.toml": (lambda: TOML + "s = " + "9" * 10**5, "400 characters"),
    "places.csv": (lambda: PAIRS + "places,999999999\nprecision,99999999", "limit of 2000"),
    "line.csv": (lambda: "x" * (2**24 + 1), "16,777,216 characters"),
    "size.toml": (lambda: "#" * (2**25 + 1), "33,554,432 characters"),
    "nesting.json": (lambda: '{"a":' * 10**5, "limit of 20"),
    "nesting.toml": (lambda: TOML + "a = " + "[" * 10**5, "limit of 20"),
    "key.toml": (lambda: TOML + "a." * 10**5 + "a = 1", "limit of 20"),
    "rows.csv": (lambda: "form,traverse\nstation,angle\n" + "A,1\n" * 20_001, "20,000 rows"),
    "row-id.csv": (lambda: "form,traverse\nrows.999999999.angle,1", "20,000 rows"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_limit_is_named(tmp_path, name):
    text, limit = PAST_A_LIMIT[name]
    (tmp_path / name).write_text(text())
    assert limit in refusal(tmp_path / name)


@pytest.mark.parametrize(("declared", "limit"), [(None, "100 times its size"), (3 * 2**30, "1,024 MB")])
def test_a_workbook_that_unpacks_to_too_much(tmp_path, declared, limit):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**25)
        archive.filelist[0].file_size = declared or 2**25
    assert limit in refusal(tmp_path / "a.xlsx")


def test_a_pdf_that_is_too_large(tmp_path):
    with (tmp_path / "a.pdf").open("wb") as stream:
        stream.write(b"%PDF-1.4\n")
        stream.truncate(2**28 + 1)
    assert "256 MB" in refusal(tmp_path / "a.pdf")


def table(folder, rows):
    (folder / "a.csv").write_text(f"{HEAD}\n" + f"{ROW}\n" * rows)


@pytest.mark.parametrize("format", ["json", "csv", "xlsx"])
def test_a_full_disk_leaves_the_old_file(tmp_path, format):
    table(tmp_path, 40)
    (old := tmp_path / f"out.{format}").write_text("old")
    full = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))  # noqa: E731
    done = run("fill", "a.csv", "-o", old.name, cwd=tmp_path, preexec_fn=full)
    assert (done.returncode, done.stderr) == (2, f"formcalc: {old.name}: cannot be written: File too large\n")
    assert old.read_text() == "old" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(("sent", "jobs"), [(signal.SIGINT, "1"), (signal.SIGTERM, "2")])
def test_an_interrupt_leaves_no_file(tmp_path, sent, jobs):
    table(tmp_path, 100_000)
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    command = [*COMMAND, "-o", "out.csv", "--jobs", jobs]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, preexec_fn=heed) as process:
        while len(list(tmp_path.iterdir())) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(sent)
        assert process.communicate()[1] == "formcalc: interrupted\n"
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_an_interrupt_that_lands_in_a_finaliser_is_not_lost():
    script = """if True:
        import signal, time
        from formcalc import cli

        class Doomed:
            def __del__(self):
                signal.raise_signal(signal.SIGTERM)

        def command(**_):
            try:
                Doomed()
                for _ in range(2000):
                    time.sleep(0.01)
            except KeyboardInterrupt:
                print("interrupted")

        cli.cli = command
        cli.main()
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("interrupted\n", "")


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_closed_pipe_is_quiet(tmp_path, format):
    table(tmp_path, 500)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "--format", format], cwd=tmp_path, **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_a_line_with_too_many_columns(tmp_path):
    (tmp_path / "a.csv").write_text("a," * 1_000_001)
    assert "1,000,000 columns" in refusal(tmp_path / "a.csv")


def test_a_quoted_cell_that_is_too_long(tmp_path):
    (tmp_path / "a.csv").write_text(f'{PAIRS}header.note,"{"x" * 131_073}"\n')
    assert "131,072 characters" in refusal(tmp_path / "a.csv")


# The next limits are slow to reach, so they are lowered.


def test_a_worksheet_with_too_many_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WORKSHEET_ROWS", 3)
    book = openpyxl.Workbook()
    book.active["A999999"] = "form"
    book.save(tmp_path / "a.xlsx")
    (error,) = read_sheets([tmp_path / "a.xlsx"])
    assert "limit of 3 rows for a worksheet" in str(error)


def test_a_table_with_too_many_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_SHEETS", 3)
    table(tmp_path, 4)
    *sheets, last = read_sheets([tmp_path / "a.csv"])
    assert len(sheets) == 3 and "limit of 3 rows" in str(last)


def test_standard_input_that_is_too_long(monkeypatch):
    monkeypatch.setattr(limits, "PIPE_BYTES", 2**20)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"x" * 2**21)))
    (error,) = read_sheets(["-"])
    assert "limit of 1 MB for a pipe" in str(error)


@pytest.mark.parametrize(
    ("rows", "limit"),
    [([["a"] * 16_385], "16,384 columns"), ([["a" * 32_768]], "32,767 characters"), ([["a"]] * 4, "workbook's size")],
)
def test_a_workbook_that_is_too_large_to_write(monkeypatch, rows, limit):
    monkeypatch.setattr(limits, "WORKSHEET_ROWS", 3)
    with pytest.raises(FormcalcError, match=limit):
        write_grid(rows, io.BytesIO(), "xlsx")
