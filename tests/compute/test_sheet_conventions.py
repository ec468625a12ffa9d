"""What an entry means by its place on a sheet: its meridian, its hemisphere, its unit and its cell."""

import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest

import formcalc
from formcalc import FormcalcError, Sheet, audit, fill
from formcalc.catalog import all_forms, find_form
from formcalc.compute.bind import bind
from formcalc.compute.compare import compare
from formcalc.core.notation.base import SECONDS_ALONE, UNCARRIED
from formcalc.sheets.to_text import sheet_text
from tests.support import changed, seconds

LINE = {"phi1": "39 09 55.645", "lambda1": "98 49 50.128", "alpha": "341 38 12.02", "s": "34407.64"}
# Model-transcribed from goobi.tib.eu 874241812/293.
HUTBERG = Sheet(
    "schreiber",
    {"phi1": "52° 6' 57\",0804", "lambda1": "32° 12' 18\",8637", "alpha": "108 54 22 ,723", "log_s": "4,826 8246.4"},
    "bessel-1841",
    {"prime_meridian": "ferro"},
)


def sample(form):
    return Sheet(form, find_form(form).sample(random.Random(1)))


def longitudes(result):
    if isinstance(result, dict):
        own = [float(value) for name, value in result.items() if name in ("lon", "lon1", "lon2")]
        return own + longitudes(list(result.values()))
    return [number for part in result for number in longitudes(part)] if isinstance(result, list) else []


def test_entries_count_from_ferro_and_the_result_from_greenwich(tmp_path):
    filled = fill(HUTBERG)
    assert abs(seconds(filled.entries["phi2"]) - seconds("51 55 00.340")) < 0.001
    assert abs(seconds(filled.entries["lambda2"]) - seconds("33 07 41.501")) < 0.001
    assert round(float(filled.result["lon1"]), 4) == 14.5386
    assert "from Ferro" in sheet_text(filled)
    formcalc.write(filled, tmp_path / "line.geojson")
    assert "14.5385" in (tmp_path / "line.geojson").read_text()
    assert {round(float(trial.outcome.result["lon1"]), 4) for trial in compare(HUTBERG)[0].trials} == {14.5386}


@pytest.mark.parametrize("form", [form.id for form in all_forms() if form.sample])
def test_every_form_moves_its_longitudes_alone(form):
    usual, moved = fill(sample(form)), fill(sample(form), prime_meridian="Paris")
    assert moved.entries == usual.entries
    for before, after in zip(longitudes(usual.result), longitudes(moved.result), strict=True):
        assert (after - before) % 360 == pytest.approx(2.5969213 * 0.9, abs=1e-9)


@pytest.mark.parametrize(
    ("meridian", "east"),
    [
        ("pulkovo", 30 + 19 / 60 + 42.09 / 3600),
        ("17 40 W", -17 - 2 / 3),
        (-3.5, -3.5),
        ("10 gon E", 9),
        ("Bogotá", -74.0809167),
    ],
)
def test_a_meridian_by_name_or_angle(meridian, east):
    result = fill(Sheet("puissant-direct", LINE | {"lambda1": "0"}), prime_meridian=meridian).result
    assert float(result["lon1"]) == pytest.approx(east, abs=1e-7)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"prime_meridian": "atlantis"}, "unknown prime meridian"),
        ({"prime_meridian": "2 61 00"}, "under 60"),
        ({"prime_meridian": "2.5969213", "angles": "grads"}, "degrees or grades"),
    ],
)
def test_a_meridian_that_is_refused(options, cause):
    with pytest.raises(FormcalcError, match=f"prime_meridian: .*{cause}"):
        bind(Sheet("puissant-direct", options=options))


def test_text_says_where_a_line_lies():
    sheet = Sheet("puissant-direct", LINE | {"phi1": "-39.5", "lambda1": "100.5"})
    for item in (sheet, fill(sheet)):
        assert "39° 30′ S 100° 30′ W" in " ".join(sheet_text(item).split())
    assert "100° 30′ E" in sheet_text(fill(sheet, longitude_positive="east"))
    assert "109° 30′ W" in sheet_text(fill(changed(sheet, {"lambda1": "250.5"}), longitude_positive="east"))
    assert "From 39° 30′ S, 100° 30′ W" in compare(sheet)[0].text()
    assert "phi_start, lambda_start" in sheet_text(fill(sample("traverse")))


def test_a_small_s_is_south_with_a_warning():
    filled = fill(Sheet("puissant-direct", LINE | {"phi1": "41 12 30s"}))
    assert filled.entries["phi1"] == "-41 12 30" and "read as south" in filled.warnings[0]
    for text in ("41 12 30 S", "41d12m30s"):
        assert not fill(Sheet("puissant-direct", LINE | {"phi1": text})).warnings


def test_a_bearing_follows_the_sheets_azimuths():
    sheet = Sheet("puissant-direct", LINE | {"alpha": "N 45° 30' E"})
    for origin, azimuth in (("south", "225 30 00"), ("north", "45 30 00")):
        filled = fill(sheet, azimuth_from=origin)
        assert (filled.entries["alpha"], float(filled.result["azi1"])) == (azimuth, 45.5)


def test_a_sheet_in_chains():
    filled = fill(Sheet("puissant-direct", LINE | {"s": "1000"}), length_unit="ch")
    assert (filled.sheet.options["length_unit"], float(filled.result["s12"])) == ("intl-ch", 20116.8)


@pytest.fixture(scope="module")
def triangle():
    angles = {"observed1": "38 08 32.50", "observed2": "76 12 22.25", "observed3": "65 39 07.50"}
    return fill(Sheet("triangle", {"phi_mean": "51", "side23": "20000.00", **angles})).sheet


def reading(sheet, id):
    bound = bind(sheet)
    return bound.written[bound.graph.by_id[id].index]


def test_a_sum_need_not_be_carried(triangle):
    sheet = changed(triangle, {"sum_observed": "179 59 62.25"})
    entry = reading(sheet, "sum_observed")
    assert (entry.fraction, entry.flaw, entry.quirk) == (seconds("180 00 02.25"), "", UNCARRIED)
    assert not audit(sheet).findings
    with pytest.raises(FormcalcError, match="under 60"):
        fill(changed(triangle, {"observed1": "38 07 92.50"}))


def test_a_corrected_angle_may_be_its_seconds_alone(triangle):
    alone = {f"plane{n}": triangle.entries[f"plane{n}"].split()[-1] for n in "123"}
    sheet = changed(triangle, alone)
    assert {reading(sheet, id).quirk for id in alone} == {SECONDS_ALONE}
    assert not audit(sheet).findings
    for text in ("33¼", "33″25", "33 ,25"):
        entry = reading(changed(triangle, {"plane1": text}), "plane1")
        assert (entry.fraction, entry.quirk) == (33.25, SECONDS_ALONE)
    wrong = changed(sheet, {"plane2": f"{float(alone['plane2']) + 3:.2f}"})
    assert [finding.cell for finding in audit(wrong).findings] == ["plane2"]


def test_decimal_degrees_are_not_taken_for_seconds(triangle):
    assert reading(changed(triangle, {"plane1": "38.14"}), "plane1").fraction == seconds("38 08 24")
    in_degrees = replace(triangle, entries={"observed2": "76.21", "observed3": "65.65", "plane1": "38.14"})
    assert not reading(in_degrees, "plane1").quirk
    assert not reading(changed(triangle, {"observed1": "33.27"}), "observed1").quirk


@pytest.mark.parametrize(("form", "places"), [("puissant-direct", 37), ("puissant-direct", 100), ("schreiber", 100)])
def test_a_sheet_of_many_places_is_filled_and_read_back(form, places):
    filled = fill(sample(form), places=places)
    assert len(filled.entries["log_s"].partition(".")[2]) == places
    assert not any(entry.flaw for entry in bind(filled.sheet).written.values())
    assert not audit(filled.sheet).findings


def test_gmpy2_changes_no_digit():
    pytest.importorskip("gmpy2")
    code = f"import formcalc as f; print(f.fill(f.Sheet('puissant-direct', {LINE!r}), arithmetic='exact').entries)"
    printed = {
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | extra)
        for extra in ({}, {"MPMATH_NOGMPY": "1"})
    }
    assert len(printed) == 1
