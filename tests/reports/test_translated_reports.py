"""`--lang` on the reports of `audit` and `survey`."""

import json
import re
import unicodedata
from pathlib import Path

import pdfplumber
import pytest
from click.testing import CliRunner

import formcalc
from formcalc.auditing.report.withheld import DRAFT, UNPLACED
from formcalc.cli import cli
from formcalc.reports.terminal import WIDTH
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.transcript import Transcript
from tests.catalog.english import english_words
from tests.support import changed, example
from tests.surveying.sheets import route

each_language = pytest.mark.parametrize("lang", ["th", "zh"])
# Ids, the names of files, and the notice.
AS_TYPED = re.compile(r"(?a)\w+([._/-]\w+)+|\b[a-z]+[0-9]\b")


@pytest.fixture(autouse=True)
def archive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, second, third = route(phi1="39 02 23.183")
    for number, sheet in enumerate([first, second, changed(third, {"log_h": "2.0000000"})]):
        formcalc.write(sheet, f"{number}.toml")


def output(*arguments):
    done = CliRunner().invoke(cli, [*arguments, "."], catch_exceptions=False)
    assert done.exit_code == 1
    return done.stdout


def english_in(text):
    return set(english_words(AS_TYPED.sub("", text)))


@each_language
@pytest.mark.parametrize("command", ["audit", "survey"])
def test_text_is_translated_whole_and_fits_the_terminal(command, lang):
    text = output(command, "--lang", lang)
    assert english_in(text) == set()
    assert "model-translated" in text
    for line in text.splitlines():
        letters = [letter for letter in line if unicodedata.category(letter) != "Mn"]
        assert sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in letters) <= WIDTH


def test_json_changes_only_in_its_sentences_and_only_when_asked():
    def without_sentences(data):
        if isinstance(data, dict):
            return {key: without_sentences(data[key]) for key in data.keys() - {"summary", "notes", "message"}}
        return list(map(without_sentences, data)) if isinstance(data, list) else data

    for command in ("audit", "survey"):
        english, chinese = (output(command, "--format", "json", *flags) for flags in ([], ["--lang", "zh"]))
        assert "The entry for" in english
        assert "The entry for" not in chinese
        one, other = ([json.loads(line) for line in text.splitlines()] for text in (english, chinese))
        assert without_sentences(one) == without_sentences(other)


@pytest.mark.parametrize(("lang", "tag"), [("th", "th"), ("zh", "zh-Hant")])
@pytest.mark.parametrize("command", ["audit", "survey"])
def test_a_web_page_is_translated_and_says_so(command, lang, tag):
    page = output(command, "--format", "html", "--lang", lang)
    assert f'<html lang="{tag}">' in page
    assert "model-translated" in page
    assert "The entry for" not in page
    assert english_in(re.sub(r"(?s)<(style|script).*?</\1>|<[^>]*>", " ", page)) <= {"JavaScript", "km"}
    assert not re.search("⟦|model-translated", output(command, "--format", "html"))


@each_language
def test_a_surveys_pdf_is_translated_and_says_so(lang, tmp_path_factory):
    path = tmp_path_factory.mktemp("reports") / "survey.pdf"
    output("survey", "-o", str(path), "--lang", lang)
    with pdfplumber.open(path) as pdf:
        text = "\n".join(page.extract_text() for page in pdf.pages)
    assert "model-translated" in text
    assert english_in(text) <= {"km"}


@each_language
def test_what_is_said_of_a_transcription_is_translated(lang):
    sheet = example("sand-point")
    draft = formcalc.Sheet(sheet.form, sheet.entries, sheet.ellipsoid, sheet.options, {DRAFT: "x", UNPLACED: "1.5; 7"})
    report = audit_transcript(Transcript(draft, {}))
    assert "2 figures among the entries found no cell" in report.summary
    formcalc.write(report, "report.json", lang=lang)
    assert english_in(json.loads(Path("report.json").read_text("utf-8"))["summary"]) == set()
