"""Pages that follow no known form. Their figures are worked here with `math`, or come from the sources named."""

import json
import math
import re
from random import Random

import pytest

import formcalc
from formcalc import FormcalcError
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.pages.plain_text import text_pages
from formcalc.transcribing.transcriber import transcribe
from tests.support import run


def audited(page):
    (transcript,) = transcribe(page)
    report = audit_transcript(transcript)
    assert report.derived and report.trusted is not True
    return report


def checked(report):
    return {cell.written for cell in report.cells.values() if cell.verdict in ("agrees", "rounding")}


def dms(seconds):
    seconds = round(seconds)
    return f"{seconds // 3600}° {seconds // 60 % 60:02}′ {seconds % 60:02}″"


def log_of(function, seconds):
    return round(math.log10(function(math.radians(seconds / 3600))) % 10, 6)


def hour_angle(seed):
    """The time from the sun's altitude, as navigators worked it."""
    rng = Random(seed)
    altitude, latitude, polar = (
        rng.randrange(low * 3600, high * 3600, 2) for low, high in ((15, 30), (31, 55), (70, 85))
    )
    half = (altitude + latitude + polar) // 2
    logs = [
        log_of(lambda x: 1 / math.cos(x), latitude),
        log_of(lambda x: 1 / math.sin(x), polar),
        log_of(math.cos, half),
        log_of(math.sin, half - altitude),
    ]
    angle = math.degrees(math.asin(10 ** (sum(logs) / 2 - 10))) * 3600
    return f"""\
Altitude        {dms(altitude)}
Latitude        {dms(latitude)}   sec.    {logs[0]:.6f}
Polar distance  {dms(polar)}   cosec.  {logs[1]:.6f}
Sum            {dms(2 * half)}
Half sum        {dms(half)}   cos.    {logs[2]:.6f}
Remainder       {dms(half - altitude)}   sin.    {logs[3]:.6f}
                              Sum    {sum(logs):.6f}
                              Half    {sum(logs) / 2:.6f}
Its sine gives  {dms(angle)}
"""


def with_slip(page, line, place=-4):
    """One digit of the line's last number, counted from its end, is 5 out."""
    lines = page.split("\n")
    right = lines[line - 1].split()[-1]
    wrong = f"{right[:place]}{(int(right[place]) + 5) % 10}{right[place + 1 :]}"
    lines[line - 1] = lines[line - 1].replace(right, wrong)
    return "\n".join(lines), wrong, right


@pytest.mark.parametrize("seed", range(6))
def test_a_sound_page_is_checked_and_never_trusted(seed):
    report = audited(hour_angle(seed))
    assert (report.status, report.trusted, report.suspects) == ("clean", None, [])
    assert report.checked == 10 and "Checked 10 of the page’s 13 numbers" in report.summary


@pytest.mark.parametrize("seed", range(6))
def test_a_slip_that_two_steps_show_is_named_by_its_line_in_words(seed):
    line = (2, 5, 6, 7)[seed % 4]
    page, wrong, right = with_slip(hour_angle(seed), line)
    (finding,) = audited(page).findings
    assert (finding.page, finding.line, finding.written, finding.cause) == (1, line, wrong, "digit")
    assert float(finding.expected) == pytest.approx(float(right), abs=1.5e-6)
    assert f"Line {line} has {wrong}" in finding.message and finding.cell not in finding.message


CARRIED = """\
log 1,667   = 0,21194
log 300     = 2,47712
Summe       = 2,68906
Hälfte      = 1,34453
Zahl          22,107
"""


def test_a_carried_blunder_is_one_finding_and_is_corrected_with_what_follows():
    report = audited(CARRIED)
    (finding,) = report.findings
    assert (finding.line, finding.kind, finding.expected, len(finding.spoiled)) == (1, "blunder", "0.22194", 3)
    assert list(report.corrected().entries.values())[-1] == f"{math.sqrt(1.667 * 300):.3f}"
    assert formcalc.audit(report.corrected()).status == "clean"


COLUMN = """\
| Orpit | 15818,489 |
| Corley | 14295,384 |
| Epwell | 22327,008 |
| Stow | 9555,479 |
| Sum | 61996,360 |
| Mean | 15499,090 |
"""


def test_a_failed_sum_that_singles_out_no_number_is_a_suspect_and_leaves_the_status_alone():
    page = COLUMN.replace("14295", "14495") + hour_angle(1)
    report = audited(page)
    (suspect,) = report.suspects
    assert report.status == "clean" and "the sum of the 4 lines above" in suspect.message
    assert 2 in {one.line for one in suspect.ties}


def bessel_normal(degrees):
    return 6377397.155 / math.sqrt(1 - 0.006674372231 * math.sin(math.radians(degrees)) ** 2)


@pytest.mark.parametrize(
    ("page", "results"),
    [
        (COLUMN, {"61996.360", "15499.090"}),
        ("Rain  12.47  3.18  20.55  7.91  total 44.11\nSnow  1.26  13.72  4.09  8.33  total 27.40", {"44.11", "27.40"}),
        ("Clock 14h 45m 11s\nEquation 2h 17m 52s\nSum 17h 03m 03s\nIn arc 255° 45′ 45″", {"17 03 03", "255 45 45"}),
        ("R.A. 17h — 54m — 44.0s\n1 — 53 — 12.7\nInterval 16h — 01m — 31.3s", {"16 01 31.3"}),
        ("2h 3' 14'' 50'''\n1h 7' 22'' 35'''\nSum 3h 10' 37'' 25'''", {"190 37 25"}),
        ("Sun 3s 12° 44' 15''\nNode 1s 25° 31' 52''\nDifference 1s 17° 12' 23''", {"47 12 23"}),
        ("log 0.03472 = $\\bar{2}.54058$\nlog 5.318 = 0.72575\nSum $\\bar{1}.26633$", {"2̄.54058", "1̄.26633"}),
        ("log 3472 = 3,540,580\nlog 53.18 = 1·725748\nDiff. 1·814832", {"3.540580", "1.814832"}),
        ("nat. cosine of 43° 05' 20'' is 0.730295\nits haversine 0.134853", {"0.730295", "0.134853"}),
        ("Ascending, 90 + 5100/96 = 143.13\nArea, 23.57 × (65.12 + 3.4) = 1615.02", {"143.13", "1615.02"}),
        (
            f"Breite 48° 31' 12''\nlog N {math.log10(bessel_normal(48.52)):.7f}",
            {f"{math.log10(bessel_normal(48.52)):.7f}"},
        ),
    ],
    ids=["column", "rows", "time", "dashes", "thirds", "signs", "bars", "points", "natural", "expressions", "factor"],
)
def test_each_kind_of_step_is_checked(page, results):
    report = audited(page)
    assert not report.findings and results <= checked(report)


def test_a_fault_in_thirds_is_told_in_the_pages_own_fields():
    page = "2h 3' 14'' 50'''\n1h 7' 22'' 35'''\nSum 3h 10' 57'' 25'''\nTwice 6h 21' 14'' 50'''\n"
    (finding,) = audited(page + "Half 3h 10' 37'' 25'''").findings
    assert (finding.line, finding.written, finding.expected) == (3, "3h 10' 57'' 25'''", "3 10 37 25")


ROWS = [line.strip("| ").split(" | ") for line in COLUMN.splitlines()]
MARKUP = {
    "html": '<div data-bbox="120 3455 980 7712">\n<table>\n'
    + "\n".join(
        f'<tr class="r{n}"><td colspan="2" data-x="{n}77.25">{a}</td>\n  <td\n>{b}</td></tr>'
        for n, (a, b) in enumerate(ROWS)
    ),
    "tei": "<teiHeader><date>1653 12.5</date></teiHeader>\n<!-- 44.5\n -->"
    + "\n".join(
        f'<row n="{n}1">\n  <cell>{a}</cell>\n  <cell rend="r">{b}</cell>\n</row>' for n, (a, b) in enumerate(ROWS)
    ),
    "tex": "\\begin{tabular}{lr}\n" + "\n".join(f"\\text{{{a}}} & ${b.replace(',', '{,}')}$ \\\\" for a, b in ROWS),
    "markdown": "![plate 12.5](scan-0412.png) [see](https://example.org/1803.25)\n" + COLUMN,
}


@pytest.mark.parametrize("kind", MARKUP)
def test_markup_is_not_text_and_each_number_keeps_its_files_line(kind):
    (transcript,) = transcribe(MARKUP[kind])
    assert list(transcript.sheet.entries.values()) == [number.replace(",", ".") for _, number in ROWS]
    assert transcript.derivation.numbers == len(ROWS)
    lines = MARKUP[kind].replace("{,}", ",").split("\n")
    assert all(transcript.derivation.shown[id] in lines[spot.line - 1] for id, spot in transcript.spots.items())


def test_a_fractions_parts_are_two_numbers():
    (page,) = text_pages(r"\( \frac{3.1399735}{5.1455755} \)")
    assert "3.1399735 / 5.1455755" in page.lines[0].text


@pytest.mark.parametrize("seed", range(8))
def test_scrambled_numbers_draw_no_finding(seed):
    rng = Random(seed)
    page = re.sub("(?<=[0-9.])[0-9]", lambda _: rng.choice("0123456789"), hour_angle(seed) + hour_angle(seed + 1))
    try:
        assert [audit_transcript(one).findings for one in transcribe(page)] == [[]]
    except FormcalcError as error:
        assert "holds no arithmetic" in str(error)


def test_a_long_text_is_cut_between_its_computations(monkeypatch):
    monkeypatch.setattr("formcalc.transcribing.deriving.derived_sheets._MOST_NUMBERS", 30)
    reports = [audit_transcript(one) for one in transcribe("".join(map(hour_angle, range(4))))]
    assert [report.checked for report in reports] == [20, 20]


def test_a_stored_sheet_keeps_its_form_its_finding_and_its_want_of_trust(tmp_path):
    (tmp_path / "page.txt").write_text(CARRIED, "utf-8")
    (sheet,) = formcalc.transcribe(tmp_path / "page.txt")
    assert formcalc.audit(sheet).findings[0].line == 1
    formcalc.write(sheet, tmp_path / "sheet.toml")
    report = formcalc.audit(formcalc.read(tmp_path / "sheet.toml"))
    assert report.derived and [finding.expected for finding in report.findings] == ["0.22194"]
    assert formcalc.audit(report.corrected()).trusted is None


def test_a_saved_form_audits_the_offices_other_pages(tmp_path):
    first, second, form = (tmp_path / name for name in ("first.txt", "second.txt", "time.form.toml"))
    first.write_text(hour_angle(1), "utf-8")
    page, wrong, _ = with_slip(hour_angle(2), 5)
    second.write_text(page, "utf-8")
    assert run("transcribe", first, "--save-form", form).returncode == 0
    result = run("audit", second, "--form", form, "--format", "json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["form"], report["trusted"]) == (1, "time", None)
    assert [(finding["line"], finding["written"]) for finding in report["findings"]] == [(5, wrong)]


def test_numbers_are_listed_with_no_form(tmp_path):
    (tmp_path / "page.txt").write_text("Height 1,667\n\nAngle 15° 38′ 12″", "utf-8")
    result = run("transcribe", tmp_path / "page.txt", "--numbers", "--format", "json")
    numbers = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(one["text"], one["page"], one["line"]) for one in numbers] == [("1,667", 1, 1), ("15° 38′ 12", 1, 3)]
    assert numbers[0]["box"] == [7, 0, 12, 1]


@pytest.mark.parametrize("lang", ["th", "zh"])
def test_a_derived_report_is_translated(tmp_path, lang):
    (tmp_path / "page.txt").write_text(COLUMN.replace("14295", "14495") + with_slip(hour_angle(1), 5)[0], "utf-8")
    report = json.loads(run("audit", tmp_path / "page.txt", "--lang", lang, "--format", "json").stdout)
    said = [report["summary"], *report["notes"], *(one["message"] for one in report["findings"] + report["suspects"])]
    assert len(said) == 4 and not re.search("[a-z]{3}", " ".join(said))


def test_an_impossible_angle_costs_only_the_steps_that_read_it():
    report = audited("First 31° 75′ 12″\nSecond 12° 20′ 31″\nSum 44° 35′ 43″\n" + hour_angle(3))
    assert report.checked >= 10 and "31 75 12" not in checked(report)


@pytest.mark.parametrize("form", ["schreiber", "puissant-direct", "legendre-series"])
def test_a_page_is_not_forced_into_the_form_given(form):
    with pytest.raises(FormcalcError, match=f"does not fit the form {form}"):
        transcribe(with_slip(hour_angle(1), 5)[0] + COLUMN, form=form)


def test_the_json_of_derived_sheets_reads_back_and_they_count_as_one_form(tmp_path):
    (tmp_path / "one.txt").write_text(COLUMN.replace("14295", "14495") + hour_angle(1), "utf-8")
    (tmp_path / "two.txt").write_text(CARRIED, "utf-8")
    run("transcribe", tmp_path / "one.txt", tmp_path / "two.txt", "-o", tmp_path / "sheets.json")
    result = run("audit", tmp_path / "sheets.json")
    assert (result.returncode, result.stderr) == (1, "") and re.search(r"\nderived +1 +1 +0\n", result.stdout)
