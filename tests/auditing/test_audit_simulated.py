"""A small run of the audit benchmark's simulated computer, on every form."""

import pytest
from audit_accuracy import MISSING, found, trial

from formcalc import audit
from formcalc.catalog import form_ids
from tests.support import frozen


@pytest.mark.parametrize("form", form_ids())
def test_planted_faults_are_found_and_sound_sheets_pass(form):
    assert not any(trial(form, number, 0, missing)[1].findings for number in range(10) for missing in (0.0, MISSING))
    assert sum(found(*trial(form, number, 1)) for number in range(20)) >= 19
    assert sum(found(*trial(form, number, 3)) for number in range(10)) >= 25


@pytest.mark.parametrize("number", [1, 2])
def test_an_illegible_azimuth_is_not_recovered_from_a_jump_in_sign(number):
    report = audit(frozen(f"illegible-azimuth-{number}"))
    assert report.cells["alpha"].written == "?"
    assert report.findings == []
