"""Delambre's first eight triangles, from Dunkirk southwards."""

import pytest

import formcalc
from formcalc.core.resources import FIXTURES
from formcalc.surveying.net import net_of
from formcalc.surveying.surveyor import survey
from tests.support import changed

TOISE = 864 / 443.296


@pytest.fixture(scope="module")
def printed():
    return list(formcalc.read_all(FIXTURES / "real" / "delambre.csv"))[:8]


def one_base(sheets):
    return [sheets[0], *(changed(sheet, {"side23": None}) for sheet in sheets[1:])]


@pytest.mark.parametrize("step", [1, -1])
def test_they_are_clean_with_only_the_first_base(printed, step):
    sheets = one_base(printed)[::step]
    result = survey(sheets)
    assert (result.status, result.compared) == ("clean", 7)
    assert all(member.trusted for member in result.members)
    assert {frozenset(closure.stations): float(closure.difference) for closure in result.closures} == {
        frozenset(("Cassel", "Helfaut")): pytest.approx((10735.3041 - 10735.2833) * TOISE * 1000, abs=0.01),
        frozenset(("Fiefs", "Béthune")): pytest.approx((11754.7597 - 11754.5611) * TOISE * 1000, abs=0.01),
    }
    assert result.corrected() == sheets


def scaled(sheet, factor, cells=("side23", "side13", "side12")):
    return changed(sheet, {cell: f"{float(sheet.entries[cell]) * factor:.4f}" for cell in cells})


@pytest.mark.parametrize("shown", [list, one_base])
def test_a_miscopied_base_is_found_whether_it_is_printed_or_not(printed, shown):
    """Triangle 6 takes 18014.7773 for 18041.7773, and triangle 8 stands on it."""
    sheets = [scaled(sheet, 18014.7773 / 18041.7773) if n in (6, 8) else sheet for n, sheet in enumerate(printed, 1)]
    result = survey(shown(sheets))
    (finding,) = result.findings
    assert (finding.source, finding.cell, finding.expected) == (printed[5].source, "side23", "18041.7773")
    assert finding.sheets == (printed[7].source,)
    for mended, true in zip(result.corrected(), printed, strict=True):
        assert float(mended.entries["side12"]) == pytest.approx(float(true.entries["side12"]), abs=0.0003)


def test_a_net_without_positions_is_laid_out_to_its_lengths(printed):
    net = net_of(survey(printed))
    at = {point.name: point.at for point in net.points}
    assert (len(at), net.is_oriented) == (8, False)
    for sheet in printed:
        one, two = (at[sheet.header[f"station{n}"]] for n in (1, 2))
        assert abs(one - two) == pytest.approx(float(sheet.entries["side12"]) * TOISE, rel=1e-3)


@pytest.mark.parametrize(("cell", "misprint"), [("side23", "9811.2639"), ("side12", "18963.6842")])
def test_the_source_of_the_base_decides_between_two_slips_that_fit_the_sheet_alike(printed, cell, misprint):
    third = changed(printed[2], {"side13": None, cell: misprint})
    (alone,) = formcalc.audit(third).findings
    assert {one.cell for one in (alone, *alone.alternatives)} >= {"side23", "side12"}
    (finding,) = survey([printed[0], third]).findings
    assert (finding.cell, finding.kind, finding.alternatives) == (cell, "slip", ())
    assert float(finding.expected) == pytest.approx(float(printed[2].entries[cell]), abs=0.0005)
