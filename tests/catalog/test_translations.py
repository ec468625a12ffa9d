import ast
import pickle
import re
from dataclasses import replace
from random import Random
from string import Formatter

import pdfplumber
import pytest
from simulated_computer import Computer

import formcalc
from formcalc.auditing.report.translation import translated_audit
from formcalc.catalog.shipped import shipped_ids
from formcalc.catalog.translations import read_words, translated, translation_notice, word_files
from formcalc.core.ellipsoids import ELLIPSOIDS
from formcalc.core.phrases import ENGLISH, LANGUAGES
from formcalc.core.resources import examples
from tests.catalog.english import ROOT, declared_by, english_words, needed, under

OTHERS = [lang for lang in LANGUAGES if lang != ENGLISH]
each_language = pytest.mark.parametrize("lang", OTHERS)


@each_language
def test_everything_that_is_said_has_a_translation(lang):
    """Add what is listed to the words.LANG.toml nearest to the code that says it."""
    words = read_words(word_files(lang))
    assert [template for template in needed() if template not in words] == []


@each_language
def test_no_translation_is_unused(lang):
    of_any_form = {template for id in shipped_ids() for template in declared_by(id)}
    for path in word_files(lang):
        used = {*under(path.parent), *(of_any_form if path.parent == ROOT / "formcalc" / "catalog" else ())}
        assert read_words([path]).keys() - used == set(), path


def blanks(template):
    """Those that are filled at once, and those that are left for later."""
    parts = list(Formatter().parse(template))
    later = Formatter().parse("".join(text for text, *_ in parts))
    return [sorted(part[1:] for part in some if part[1] is not None) for some in (parts, later)]


@each_language
def test_translations_have_their_templates_blanks_and_agree_between_forms(lang):
    merged = read_words(word_files(lang))
    for path in word_files(lang):
        assert path.read_text("utf-8").startswith("[model-translated]\n")
        for english, text in read_words([path]).items():
            assert blanks(text) == blanks(english), english
            assert text == merged[english], english


def said(audit):
    findings = [one for finding in audit.findings for one in (finding, *finding.alternatives)]
    return [audit.summary, *audit.notes, *(finding.message for finding in findings)]


def english_left(audit, lang):
    """All but what stays as it is typed: ids, the sheet's own entries, and the names of ellipsoids and methods."""
    methods = [one.expected for finding in audit.findings for one in (finding, *finding.alternatives)]
    kept = [*audit.sheet.entries.values(), *filter(None, methods), *(one.name for one in ELLIPSOIDS.values())]
    names = set(english_words(" ".join(kept)))
    texts = (re.sub(r"(?a)\w+([._]\w+)+", "", text) for text in said(translated_audit(audit, lang)))
    return {word for text in texts for word in english_words(text)} - names


def faulty_sheets(form):
    for seed, (faults, missing) in enumerate([(1, 0), (2, 0), (1, 0.5)]):
        computer = Computer(form, Random(seed))
        computer.err(faults)
        yield computer.sheet(missing)
    sound = Computer(form, Random(0)).sheet()
    yield replace(sound, ellipsoid="plessis-1817")


@pytest.mark.parametrize("form", shipped_ids())
def test_no_english_is_left_in_the_audit_of_a_faulty_sheet(form):
    audits = [pickle.loads(pickle.dumps(formcalc.audit(sheet))) for sheet in faulty_sheets(form)]
    assert any(audit.findings for audit in audits)
    for audit in audits:
        assert english_left(audit, ENGLISH)
        for lang in OTHERS:
            assert english_left(audit, lang) == set(), said(translated_audit(audit, lang))


@each_language
def test_a_marked_page_has_its_findings_translated_and_says_so(lang, tmp_path):
    audit = formcalc.audit(formcalc.read(examples()["sand-point"]))
    formcalc.write(audit, tmp_path / "marked.pdf", lang=lang)
    with pdfplumber.open(tmp_path / "marked.pdf") as pdf:
        text = "".join(letter["text"] for page in pdf.pages for letter in page.chars)
    for expected in (*said(translated_audit(audit, lang)), translation_notice(lang)):
        assert expected.replace(" ", "") in text.replace(" ", "")
    assert "model-translated" in text
    assert "The entry" not in text


OWN_FORM = """
[cells]
a = { kind = "length", label = "first leg" }
b = { kind = "length", label = "second leg" }
s = { kind = "length", label = "both legs", rule = "a + b" }
half = { kind = "length", label = "half way", rule = "s / 2" }
mean = { kind = "length", label = "not translated", rule = "half" }

[labels.zh]
s = "兩段之和"

[words.zh]
"half way" = "半程"
"{label}" = "{no_such_blank}"
"""


@pytest.mark.parametrize(("cell", "label"), [("s", "兩段之和"), ("half", "半程"), ("mean", "not translated")])
def test_a_form_of_ones_own_gives_its_own_words(cell, label, tmp_path):
    (tmp_path / "legs.form.toml").write_text(OWN_FORM, "utf-8")
    entries = {"a": "100.000", "b": "200.000", "s": "300.000", "half": "150.000", "mean": "150.000"}
    audit = formcalc.audit(formcalc.Sheet(str(tmp_path / "legs.form.toml"), entries | {cell: "777.000"}))
    assert translated_audit(audit, "zh").findings[0].message.startswith(f"「{label}」寫作 777.000")


def test_words_in_an_unknown_language_are_refused(tmp_path):
    (tmp_path / "legs.form.toml").write_text(OWN_FORM.replace("words.zh", "words.cn"), "utf-8")
    with pytest.raises(formcalc.FormcalcError, match="the languages are en, th, zh, not cn"):
        formcalc.audit(formcalc.Sheet(str(tmp_path / "legs.form.toml")))
    with pytest.raises(formcalc.FormcalcError, match="must be one of en, th, zh"):
        translated("north", "cn")


def _formatted_sentences(node):
    """The f-strings under a node that have English words, but for those of errors, which are not translated."""
    if isinstance(node, ast.Raise | ast.Assert) or (isinstance(node, ast.Call) and "Error" in ast.unparse(node.func)):
        return
    if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "cause":
        return
    if isinstance(node, ast.JoinedStr):
        words = " ".join(part.value for part in node.values if isinstance(part, ast.Constant))
        told = (ast.unparse(part.value) for part in node.values if isinstance(part, ast.FormattedValue))
        if re.search("[a-z]{2} +[a-z]{2}", words) or any(re.search(r"message|sentences\.|Phrase", one) for one in told):
            yield node
    for child in ast.iter_child_nodes(node):
        yield from _formatted_sentences(child)


def test_no_finding_is_put_together_by_an_f_string():
    """That makes plain English of a phrase, which no translation then reaches."""
    assert list(_formatted_sentences(ast.parse('replace(one, message=f"{one.message} {sentences.ruled_out(cells)}")')))
    folders = ("surveying", "auditing/report", "auditing/search")
    paths = [path for folder in folders for path in (ROOT / "formcalc" / folder).rglob("*.py")]
    paths.remove(ROOT / "formcalc/auditing/report/corrected_sheet.py")  # it writes a sheet's header, and no report
    found = ((path, node) for path in paths for node in _formatted_sentences(ast.parse(path.read_text("utf-8"))))
    assert not "\n".join(f"{path.name}:{node.lineno} {ast.unparse(node)}" for path, node in found)
