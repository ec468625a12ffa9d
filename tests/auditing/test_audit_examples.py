import tomllib

import pytest

from formcalc import audit
from formcalc.auditing.report.withheld import GUESSED
from formcalc.core.resources import FIXTURES, examples
from tests.support import audited, example, seconds

EXPECTED = tomllib.loads((FIXTURES / "findings.expected").read_text(encoding="utf-8"))


def test_there_are_twenty_one_faults():
    assert sum(map(len, EXPECTED.values())) == 21


@pytest.mark.parametrize("name", EXPECTED)
def test_each_example_gives_its_faults_and_no_others(name):
    found = {finding.cell: finding for finding in audited(name).findings}
    assert found.keys() == {cell for cell, *_ in EXPECTED[name]}
    for cell, kind, right, cause in EXPECTED[name]:
        assert (found[cell].kind, found[cell].expected) == (kind, right), cell
        assert cause in ("", found[cell].cause), cell


@pytest.mark.parametrize("name", examples())
def test_a_corrected_example_is_clean(name):
    report = audited(name)
    sheet, corrected = report.sheet, report.corrected()
    again = audit(corrected)
    # What no entry explains cannot be mended.
    unexplained = [finding.message for finding in report.findings if finding.kind == "check" and not finding.cell]
    assert [finding.message for finding in again.findings] == unexplained
    assert again.checked
    assert corrected.entries.keys() == sheet.entries.keys()
    assert {key: text for key, text in corrected.header.items() if key != GUESSED} == sheet.header


@pytest.mark.parametrize("name", examples())
def test_the_gravest_finding_comes_first(name):
    effects = [(not finding.minor, float(finding.effect_mm or "inf")) for finding in audited(name).findings]
    assert effects == sorted(effects, reverse=True)


def test_illegible_entries_are_recovered_from_above_and_below():
    cells = audit(example("schreiber-1953")).cells
    assert cells["right.phi1"].verdict == "unchecked"
    assert abs(seconds(cells["right.phi1"].expected) - seconds("38 07 52.519")) < 0.0005
    assert cells["left.b_dms"].expected == "0 19 24.9717"  # 1164.97166″
    # log Δλ, as copied below, less the arc-sine correction of −1.
    assert audit(example("fragment")).cells["log_dlambda_raw"].expected == "1.4239477"


def test_an_effect_is_the_distance_on_the_ground():
    effects = {finding.cell: float(finding.effect_mm) for finding in audit(example("meades-ranch")).findings}
    second_of_latitude_mm = 30836  # at 39°
    assert effects["left.phi1"] == pytest.approx(0.009 * second_of_latitude_mm, rel=0.01)
    assert effects["right.term1"] == pytest.approx(0.030 * second_of_latitude_mm, rel=0.01)
