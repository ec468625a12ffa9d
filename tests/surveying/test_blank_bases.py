"""Triangles that leave their bases, or all their sides, to the reader. The figures are by the plane sine rule."""

import math

import pytest

from formcalc import Sheet, read_all
from formcalc.surveying.names import shortened_names
from formcalc.surveying.surveyor import survey
from tests.support import SHARED, changed, dms, needs_shared

STRIP = (("C", "A", "B", 52, 71), ("D", "B", "C", 48, 63), ("E", "C", "D", 57, 66), ("F", "D", "E", 14, 39))


def strip():
    """Each triangle stands on side 1–3 of the one before, and only the first prints its base."""
    sheets, base = [], 28311.6
    for *stations, first, second in STRIP:
        angles = (first, second, 180 - first - second)
        side13, side12 = (base * math.sin(math.radians(a)) / math.sin(math.radians(first)) for a in angles[1:])
        entries = {f"plane{n}": dms(angle, 2) for n, angle in enumerate(angles, 1)}
        entries |= {"side13": f"{side13:.1f}", "side12": f"{side12:.1f}"} | ({} if sheets else {"side23": "28311.6"})
        header = {f"station{n}": name for n, name in enumerate(stations, 1)}
        sheets.append(Sheet("triangle", entries, header=header, source=stations[0]))
        base = side13
    return sheets


def test_a_base_that_was_carried_unrounded_blames_nothing():
    assert survey(strip()).findings == []


@pytest.mark.parametrize("step", [1, -1])
def test_a_length_is_carried_through_sheets_that_lack_it(step):
    first, second, third, last = strip()
    bare = [changed(sheet, {"side12": None, "side13": None}) for sheet in (second, third)]
    wrong = f"{float(last.entries['side12']) + 2000:.1f}"
    (finding,) = survey([first, *bare, changed(last, {"side12": wrong})][::step]).findings
    assert (finding.source, finding.cell, finding.ties) == ("F", "side12", [])
    assert survey([first, *bare, last][::step]).findings == []


def test_a_base_that_differs_a_little_by_no_slip_is_a_second_determination():
    first, second, *_ = strip()
    scale = 1 + 1.7 / float(first.entries["side13"])
    sides = {cell: f"{float(second.entries[cell]) * scale:.1f}" for cell in ("side12", "side13")}
    result = survey([first, changed(second, sides | {"side23": f"{float(first.entries['side13']) + 1.7:.1f}"})])
    assert result.findings == []
    assert any("taken for a closure" in note for note in result.notes)


def test_a_name_that_lacks_its_last_words_is_near_and_one_of_a_series_is_not():
    names = ["Stow", "Stow on the Wold", "Dundon", "Dundon Beacon", "Peak", "Peak A", "Camp", "Camp 12", "Stowe Hill"]
    assert shortened_names(names) == [("stow", "stowonthewold"), ("dundon", "dundonbeacon")]
    first, second, *_ = strip()
    renamed = Sheet("triangle", second.entries, header={**second.header, "station3": "C Beacon"})
    assert survey([first, renamed]).near_names == [("C", "C Beacon")]


@needs_shared
def test_mudges_survey():
    result = survey(read_all(SHARED / "real" / "survey-1800"))
    found = {(one.source[-8:-5], one.cell): one for one in result.findings}
    for key, right in {
        ("t19", "side13"): "76581",
        ("t40", "side12"): "146481",
        ("t50", "observed1"): "54 58 53",
        ("t50", "plane1"): "54 58 53.5",
        ("t37", "excess"): "2.71",
        ("t32", "closure"): "-0.74",
    }.items():
        assert found[key].expected == right
    assert (found["t38", "plane1"].kind, found["t38", "plane1"].sheets) == ("slip", ())
    assert found.keys().isdisjoint({("t37", "side12"), ("t21", "side23"), ("t32", "plane3"), ("t32", None)})
    assert found["t37", "excess"].alternatives == ()
    assert all(found[f"t{n}", "excess"].minor for n in (11, 12, 13, 31, 32, 38, 48))
    assert [one.minor for one in result.findings] == sorted(one.minor for one in result.findings)
