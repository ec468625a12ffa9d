"""Sheets in every format, as people type and save them."""

import csv
import io
import json
import random
from dataclasses import replace

import pytest
from openpyxl import Workbook, load_workbook

import formcalc
from formcalc import FormcalcError, Sheet
from formcalc.catalog import all_forms
from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.resources import examples
from formcalc.sheets.headings import Role, meaning
from formcalc.sheets.templates import write_template
from tests.support import changed, example, run

# The textbook's line from Meades Ranch, which ends at 38 52 16.436.
LINE = {"phi1": "39 09 55.645", "lambda1": "98 49 50.128", "alpha": "341 38 12.02", "s": "34407.64"}
SHEET = Sheet("puissant-direct", LINE)
HEAD, ROW = "form,phi1,lambda1,alpha,s", "puissant-direct," + ",".join(LINE.values())
PAIRS = "form,puissant-direct\n" + "".join(f"{id},{text}\n" for id, text in LINE.items())
FORMATS = ("toml", "json", "csv", "tsv", "xlsx")
NAMES = ("=SUM(A1)", "<b>&", "ป่า น้ำ", "東京", "-1+1", "#N/A")


@pytest.fixture
def read(tmp_path):
    def read(text, name="a.csv", form=None):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return list(formcalc.read_all(tmp_path / name, form=form))

    return read


def filled(sheet):
    if isinstance(sheet, FormcalcError):
        raise sheet
    return formcalc.fill(sheet).entries


def problems(sheets):
    return "\n".join(str(item) for item in formcalc.batch(formcalc.fill, sheets) if isinstance(item, FormcalcError))


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\n{ROW}",
        f"Survey of 1901, Kansas\n\n,,,,\n{HEAD.upper()}\r\n\r\n{ROW}\r\n,,,,\r\n",
        f"{HEAD}\n{ROW}".replace(",", ";").replace(".", ","),
        f"{HEAD}\n{ROW}".replace(",", "\t"),
        f",{HEAD},,\n0,{ROW},,",
        f"# a comment\n{HEAD},Remarks,date\n{ROW},faint,1901",
        "form,Puissant Direct\nφ1,λ1,α,s (m)\n" + ",".join(LINE.values()),
        "form,phi1_deg,phi1_min,phi1_sec,N/S,lambda1,,,alpha,s,unit\n"
        "puissant-direct,39,9,55.645,N,98,49,50.128,341 38 12.02,34407.64,m",
        PAIRS,
        PAIRS.replace(",", ",,"),
        "Cell;Entry\n" + PAIRS.replace(",", ";").replace(".", ",").upper(),
        "A title\n\n" + PAIRS.replace("39 09 55.645", "39,09,55.645,N").replace("34407.64", "34407.64,m,taped"),
        "key,label,value\n" + PAIRS.replace(",", ",about it,"),
    ],
)
def test_layouts(read, text):
    (sheet,) = read(text)
    assert filled(sheet) == filled(SHEET)
    assert filled(sheet)["phi2"] == "38 52 16.436"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "gbk"])
@pytest.mark.parametrize("format", ["toml", "json", "csv"])
def test_every_format_in_other_encodings(tmp_path, read, format, encoding):
    formcalc.write(changed(SHEET, {"phi1": "39°09'55.645"}), tmp_path / f"clean.{format}")
    text = (tmp_path / f"clean.{format}").read_text("utf-8-sig").replace("\n", "\r\n")
    (sheet,) = read(text.encode(encoding), "no-suffix")
    assert filled(sheet) == filled(SHEET)


def test_the_halves_of_a_pair_side_by_side(read):
    (sheet,) = read("cell,left,right\nform,puissant-direct\ns,1.5,2.5\nthird_angle,10 00 00\n")
    assert sheet.entries == {"left.s": "1.5", "right.s": "2.5", "third_angle": "10 00 00"}


def test_other_columns_are_carried_with_one_warning(read, caplog):
    sheets = read(f"{HEAD},Remarks,Computed by,from,header.date\n" + f"{ROW},faint,AB,Meades,1901\n" * 3)
    assert sheets[2].header == {"remarks": "faint", "computed_by": "AB", "from": "Meades", "date": "1901"}
    (warning,) = caplog.messages
    assert warning.endswith("Remarks, Computed by, from")


@pytest.mark.parametrize(
    ("name", "nearest"), [("log_hh", "log_h"), ("elipsoid", "ellipsoid"), ("lamda2", "lambda2"), ("phi_2", "phi2")]
)
def test_a_near_miss_is_an_error_in_every_format(read, name, nearest):
    data = {"form": SHEET.form, "entries": LINE}
    data |= {name: "1"} if name == "elipsoid" else {"entries": LINE | {name: "1"}}
    for sheets in (read(f"{HEAD},{name}\n{ROW},1"), read(f"{PAIRS}{name},1"), read(json.dumps(data), "a.json")):
        assert f"did you mean {nearest}?" in problems(sheets)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEAD}\n{ROW.replace('34407.64', '34407,64')}", "row 2: '64' in column 6 has no heading"),
        (PAIRS.replace("34407.64", "34407,64"), "row 5: s: '64' follows the entry"),
        (f"{HEAD},notes\n{ROW.replace('34407.64', '34407,64')},", "if '34407,64' is one entry"),
        (f"{HEAD},s\n{ROW},1", "row 1: s: two columns"),
        (f"{HEAD},S\n{ROW},1", "row 2: s: this is given twice"),
        (f"{PAIRS}s,1", "row 6: s: this is given twice"),
        (f"{HEAD} (ft)\n{ROW}", "which foot"),
        (f"{HEAD[5:]}\n{ROW[16:]}", "does not name its form"),
        (f"{HEAD}\n{ROW.replace('34407.64', '〃')}", "no entry stands above"),
        (HEAD, "no rows"),
        ("", "is empty"),
    ],
)
def test_tables_that_are_refused(read, text, cause):
    assert cause in problems(read(text))


def test_all_problems_are_told_at_once(tmp_path):
    bad = ROW.replace("39 09", "39 61").replace("98 49", "98 69")
    (tmp_path / "a.csv").write_text(f"{HEAD},ellipsoid\n{bad}\n{ROW}\n{ROW}x,Everest\n")
    done = run("fill", "a.csv", "--format", "json", cwd=tmp_path)
    places = [line.split(": ")[1:3] for line in done.stderr.splitlines()]
    assert places == [
        [f"a.csv, row {n}", cell] for n, cell in ((2, "phi1"), (2, "lambda1"), (4, "ellipsoid"), (4, "s"))
    ]
    assert done.returncode == 2 and json.loads(done.stdout)["entries"]["phi2"] == "38 52 16.436"


def test_the_file_settles_a_lone_comma(read):
    whole = "form;phi1;lambda1;alpha;s\npuissant-direct;39 09 55;98 49 50;341 38 12;{}\n"
    other = "puissant-direct;39 09 55{}6;98 49 50;341 38 12;100\n"
    assert "34407 or 34.407" in problems(read(whole.format("34,407")))
    for text, mark, metres in (("34,407", ".", 34407), ("34,407", ",", 34.407), ("34.407", ",", 34407)):
        assert float(filled(read(whole.format(text) + other.format(mark))[0])["s"]) == metres
    assert float(filled(changed(SHEET, {"s": "34,407"}))["s"]) == 34407


def test_a_workbooks_number_keeps_its_point_among_decimal_commas(tmp_path):
    book = Workbook()
    book.active.append(HEAD.split(","))
    book.active.append([SHEET.form, "39 09 55,645", "98 49 50,128", "341 38 12,02", 267.445])
    book.save(tmp_path / "a.xlsx")
    assert filled(formcalc.read(tmp_path / "a.xlsx"))["s"] == "267.445"


def test_a_table_takes_dittos_and_leading_parts_from_the_row_above(read):
    second = filled(read(f'{HEAD}\n{ROW}\n",… 42.884,〃,... 40 00.00,…500.00')[1])
    assert [second[id] for id in LINE] == ["39 09 42.884", "98 49 50.128", "341 40 00.00", "34500.00"]
    assert "phi1: an input must be written in full" in problems([changed(SHEET, {"phi1": "… 42.884"})])


def test_the_audit_completes_an_abbreviation():
    sheet = formcalc.fill(SHEET).sheet
    short = changed(sheet, {"phi2": "… 16.436", "log_B": "…" + sheet.entries["log_B"][-4:]})
    assert not formcalc.audit(short).findings
    assert [finding.cell for finding in formcalc.audit(changed(short, {"phi2": "… 16.463"})).findings] == ["phi2"]


@pytest.mark.parametrize(
    ("cell", "text"),
    [("phi2", text) for text in ("38 61 16.436", "38 52 6.436", "38 5 16.436", "38 252 16.436")]
    + [("log_h", text) for text in ("30.248717", "302.48717", "30248717")],
)
def test_a_miscopied_entry_is_a_finding(cell, text):
    audit = formcalc.audit(changed(formcalc.fill(SHEET).sheet, {cell: text}))
    assert [finding.cell for finding in audit.findings] == [cell]


@pytest.mark.parametrize(("letter", "entry", "degrees"), [("W", "77 30 00", -77.5), ("E", "-77 30 00", 77.5)])
def test_a_hemisphere_letter_wins(letter, entry, degrees):
    done = formcalc.fill(changed(SHEET, {"lambda1": f"77 30 00 {letter}"}))
    assert done.entries["lambda1"].startswith(entry) and float(done.result["lon1"]) == degrees


@pytest.mark.parametrize(
    ("name", "id"),
    [(name, "clarke-1866") for name in ("Clarke 1866", "clrk66", "EPSG:7008")]
    + [("WGS84", "wgs-84"), ("Krasovsky", "krassovsky-1940")],
)
def test_ellipsoid_names(read, name, id):
    assert read(f"{PAIRS}ellipsoid,{name}")[0].ellipsoid.id == id


@pytest.mark.parametrize(("name", "candidate"), [("Everest", "everest-1830-1937"), ("Clarke", "clarke-1880")])
def test_an_ambiguous_ellipsoid_lists_the_candidates(read, name, candidate):
    assert candidate in problems(read(f"{PAIRS}ellipsoid,{name}"))


def test_unquoted_numbers_keep_their_zeros(read):
    for name, text in (
        ("a.toml", 'form = "puissant-direct"\n[entries]\nlog_h = 3.024_8710'),
        ("a.json", '{"form": "puissant-direct", "entries": {"log_h": 3.0248710}}'),
        ("flat.json", '{"Form": "puissant-direct", "log_h": 3.0248710}'),
    ):
        assert read(text, name)[0].entries == {"log_h": "3.0248710"}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("count", [1, 900])
def test_json_lines_arrays_and_pretty_json(read, indent, count):
    data = {"form": SHEET.form, "entries": LINE}
    assert read(json.dumps([data] * count, indent=indent), "a.json") == [SHEET] * count
    assert read("\n".join([json.dumps(data, indent=indent)] * count), "a.json") == [SHEET] * count


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ('{"form": "triangle", "form": "traverse"}', "form: this key is given twice"),
        ('{"form": "triangle", "entries": {', "is not valid JSON"),
        ('{"form": "triangle", "header": {"a": "\\ud800"}}', "surrogate"),
        ("[1]", "a sheet is a table"),
    ],
)
def test_a_bad_line_of_json_does_not_stop_the_rest(read, bad, cause):
    good = json.dumps({"form": SHEET.form, "entries": LINE})
    first, error, last = read(f"{good}\n{bad}\n{good}\n", "a.jsonl")
    assert first == last == SHEET and "line 2" in str(error) and cause in str(error)


@pytest.mark.parametrize(
    ("line", "cause"),
    [("phi1 = 39 09 55", "straight quotes"), ("phi1 = 20:09:55", "put it in quotes"), ("s=1\ns=2", "twice")],
)
def test_toml_mistakes_are_explained(read, line, cause):
    assert cause in problems(read(f'form = "puissant-direct"\n[entries]\n{line}\n', "a.toml"))


@pytest.mark.parametrize("format", FORMATS)
def test_every_example_reads_back(tmp_path, format):
    for name in examples():
        formcalc.write(example(name), tmp_path / f"{name}.{format}")
        assert formcalc.read(tmp_path / f"{name}.{format}") == example(name)


@pytest.mark.parametrize("format", FORMATS[1:])
def test_a_table_of_every_form_loses_nothing(tmp_path, format):
    rng = random.Random(8)
    sheets = [formcalc.fill(Sheet(form.id, form.sample(rng))) for form in all_forms()]
    sheets.append(formcalc.fill(example("meades-ranch"), ellipsoid="a=6378137,rf=298.257", extended=True, places=8))
    formcalc.write(sheets, tmp_path / f"all.{format}")
    assert list(formcalc.read_all(tmp_path / f"all.{format}")) == [sheet.sheet for sheet in sheets]


@pytest.mark.parametrize("form", all_forms(), ids=lambda form: form.id)
def test_every_cell_of_every_shape_is_known_as_a_heading(form):
    known = vocabulary(form.id)
    switches = [{option.name: True} for option in form.options if option.allowed is bool]
    for options in ({}, {"places": 12}, *switches):
        for entries in form.hard_cases().values():
            ids = form.graph(form.settle(options), entries).by_id
            assert [id for id in ids if meaning(id, known)[:2] != (Role.ENTRY, id)] == []


def test_filled_csv_has_results_and_warnings(tmp_path):
    formcalc.write([formcalc.fill(SHEET), formcalc.fill(changed(SHEET, {"s": "300000"}))], tmp_path / "a.csv")
    near, far = csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text("utf-8-sig")))
    assert float(near["result.lat2"]) == pytest.approx(38 + 52 / 60 + 16.436 / 3600)
    assert not near["warnings"] and "reach" in far["warnings"]


def test_a_folder_includes_its_pdfs_and_names_a_scan(tmp_path):
    from PIL import Image

    sheet = replace(SHEET, header={"station": "ป่า น้ำ", "from": "東京", "project": "=SUM(A1) <b>&"})
    formcalc.write(sheet, tmp_path / "a.pdf")
    Image.new("L", (600, 800), 200).save(tmp_path / "b.pdf")
    drawn, scan = formcalc.read_all(tmp_path)
    assert drawn.header == sheet.header and filled(drawn) == filled(SHEET)
    assert "b.pdf" in str(scan) and "scan" in scan.cause


@pytest.mark.parametrize("format", FORMATS)
def test_users_text_stays_text(tmp_path, format):
    sheet = replace(SHEET, header={f"name{n}": name for n, name in enumerate(NAMES)})
    formcalc.write(sheet, path := tmp_path / f"a.{format}")
    assert formcalc.read(path) == sheet
    if format == "xlsx":
        cells = [cell for row in load_workbook(path).active for cell in row]
        assert {cell.data_type for cell in cells} == {"s"} and set(NAMES) <= {cell.value for cell in cells}
    if format == "csv":
        assert ",'=SUM(A1)," in path.read_text("utf-8")


@pytest.mark.parametrize("format", ["toml", "csv", "xlsx"])
def test_a_template_reads_back_once_typed_into(tmp_path, format, caplog):
    for form in all_forms():
        entries = form.sample(random.Random(3))
        cells = form.graph(form.defaults, entries).by_id
        with (path := tmp_path / f"{form.id}.{format}").open("wb") as stream:
            write_template(Sheet(form.id, dict.fromkeys(cells, "") | entries), stream, format)
        assert filled(formcalc.read(path)) == filled(Sheet(form.id, entries))
    assert not caplog.messages


def test_a_template_explains_its_cells():
    write_template(Sheet(SHEET.form), stream := io.BytesIO(), "csv")
    rows = {row["cell"]: row for row in csv.DictReader(io.StringIO(stream.getvalue().decode("utf-8-sig")))}
    assert [rows["log_h"][name] for name in ("entry", "notation", "places")] == ["", "logarithm", "7"]
    assert rows["log_h"]["rule"] == "log_s + log_cos_alpha + log_B"


def test_convert_keeps_entries_as_written(tmp_path):
    assert run("convert", examples()["schreiber-1953"], "-o", tmp_path / "a.xlsx").returncode == 0
    assert formcalc.read(tmp_path / "a.xlsx") == example("schreiber-1953")


def test_standard_input_and_typed_keys():
    done = run("fill", "-", "places=8", "header.station=B", "--format", "json", stdin=PAIRS)
    data = json.loads(done.stdout)
    assert len(data["entries"]["log_s"]) == len("4.") + 8 and data["header"] == {"station": "B"}
