"""What an audit may claim, point by point. The triangles are worked here by plain trigonometry."""

import marshal
import math
from fractions import Fraction

import pytest
from audit_accuracy import is_invented, trial
from geographiclib.geodesic import Geodesic

from formcalc import Sheet, audit, fill
from tests.auditing.test_audit import ANSWERS, LINE, brief, filled, only, with_wrong_log_s
from tests.support import changed, dms, example, seconds, units_apart

ANGLES = (52 + 17 / 60, 71 + 4 / 60, 56 + 39 / 60)
CLARKE = Geodesic(6378206.4, 1 - 6356583.8 / 6378206.4)


def sine(degrees):
    return math.sin(math.radians(degrees))


def triangle(entries, **changes):
    return changed(Sheet("triangle", entries), changes)


def plane(base=613.40, places=2, prefix="observed", angles=ANGLES):
    sides = {"side23": base} | {f"side1{5 - n}": base * sine(angles[n - 1]) / sine(angles[0]) for n in (2, 3)}
    entries = {f"{prefix}{n}": dms(round(angle * 60) / 60, 1)[:-2] for n, angle in enumerate(angles, 1)}
    return entries | {cell: f"{side:.{places}f}" for cell, side in sides.items()}


def great(closure=1.20, shares=(0.40, 0.40, 0.40), base=41230.55):
    """A triangle on a sphere of 6,380 km, whose observed angles fall short by `closure` seconds."""
    entries = plane(base, prefix="plane")
    excess = float(entries["side13"]) * base * sine(ANGLES[2]) / 2 / 6380e3**2 * 206265
    for number, (angle, share) in enumerate(zip(ANGLES, shares, strict=True), 1):
        entries[f"observed{number}"] = dms(angle + (excess / 3 - share) / 3600, 2)
        entries[f"plane{number}"] += ".00"
    return entries | {"phi_mean": "46", "excess": f"{excess:.2f}", "closure": f"{closure:.2f}"}


def has_note(report, words):
    return any(words in note for note in report.notes)


# Trust is earned


def test_a_sound_plane_triangle_is_trusted():
    report = audit(triangle(plane()))
    assert (report.findings, report.trusted) == ([], True)


def test_the_summary_names_the_missing_link():
    report = audit(changed(filled(), {"lambda1": None}))
    assert (report.findings, report.trusted) == ([], None)
    assert "nothing joins it to longitude λ" in report.summary


def test_an_answer_counts_in_whichever_cell_it_is_written():
    entries = plane(places=4)
    logs = {f"log_{side}": f"{math.log10(float(entries[side])):.6f}" for side in ("side12", "side13")}
    assert audit(triangle(entries | logs, side12=None, side13=None)).trusted is True
    assert audit(triangle(entries, side12=None)).answers == {"log_side13": True, "log_side12": None}


def test_either_half_of_a_pair_gives_its_position():
    sheet = example("meades-ranch")
    assert "right.lambda2" not in sheet.entries
    assert audit(sheet).trusted is True
    assert "The sheet does not give longitude λ′" in audit(changed(sheet, {"left.lambda2": None})).summary


def test_a_single_line_is_said_to_rest_on_unchecked_inputs():
    assert audit(filled()).summary.endswith("follows from its inputs, which nothing has checked.")


def test_a_line_past_the_forms_reach_is_not_vouched_for():
    report = audit(fill(Sheet("puissant-short", LINE | {"s": "140000"})).sheet)
    assert (report.findings, report.trusted) == ([], None)
    assert has_note(report, "past this form's reach")


def test_an_impossible_input_that_nothing_puts_right_is_a_finding():
    report = audit(Sheet("triangle", {"side23": "500", "observed1": "230", "observed2": "60"}))
    assert (brief(report), report.trusted) == ([("observed1", "check", "unknown", None)], False)
    assert report.corrected().entries == report.sheet.entries


def test_the_logarithm_of_a_length_cannot_have_an_n():
    turned = filled(LINE | {"alpha": "161 38 12.02"})
    report = audit(
        changed(only(turned, "phi1", "lambda1", "phi2", "lambda2"), {"alpha": LINE["alpha"], "log_s": "4.5366549 n"})
    )
    assert report.trusted is not True
    assert [finding.cell for finding in report.findings]


def test_a_log_sine_of_ten_is_that_of_a_right_angle():
    entries = {"side23": "300.00", "plane1": "30", "plane2": "?", "plane3": "?", "log_sin3": "10.00000"}
    assert audit(triangle(entries, side12="600.00")).findings == []
    assert brief(audit(triangle(entries, side12="660.00")))[0][0] in ("side12", "log_sin3")


# Identities


def test_angles_that_do_not_sum_are_mended_from_the_sides():
    assert brief(audit(triangle(plane(), observed2="17 04 00"))) == [("observed2", "slip", "transposition", "71 04 00")]


def test_faithful_work_from_angles_that_do_not_sum_is_one_finding():
    report = audit(triangle(plane(prefix="plane", angles=(52, 71.5, 57))))
    assert [(finding.cell, finding.kind) for finding in report.findings] == [(None, "check")]
    assert report.trusted is False


def test_three_sides_fix_a_lone_angle():
    sheet = triangle(plane(places=4), observed1="25 17 00", observed2=None, observed3=None)
    assert [(finding.cell, finding.expected) for finding in audit(sheet).findings] == [("observed1", "52 17 00")]


def test_an_excess_shows_a_lost_point_in_the_base():
    entries = great()
    report = audit(triangle(entries, side23="4123055", side12=None, side13=None))
    assert brief(report) == [("side23", "slip", "decimal-point", "41230.55")]


def test_a_line_worked_by_a_finer_method_is_sound_and_one_a_little_off_is_not():
    end = CLARKE.Direct(39, -98, 30, 90_000)
    entries = {"phi1": "39 00 00.0000", "lambda1": "98 00 00.0000", "alpha": "210 00 00.000", "s": "90000.000"}
    entries |= {"phi2": dms(end["lat2"], 4), "lambda2": dms(-end["lon2"], 4), "alpha_back": dms(end["azi2"], 3)}
    sheet = Sheet("puissant-direct", entries)
    assert (audit(sheet).findings, audit(sheet).trusted) == ([], True)
    (finding,) = audit(changed(sheet, {"phi2": dms(end["lat2"] + 0.37 / 3600, 4)})).findings
    assert finding.cell == "phi2"


# Free choices, and missing inputs


@pytest.mark.parametrize("shares", [(0.75, 0.25, 0.20), (0, 1.20, 0)])
def test_unequal_shares_get_a_note(shares):
    report = audit(triangle(great(shares=shares)))
    assert (report.findings, report.trusted) == ([], True)
    assert has_note(report, "not shared equally")


def test_an_excess_is_checked_without_a_latitude():
    entries = great()
    assert audit(triangle(entries, phi_mean=None)).findings == []
    wrong = f"{float(entries['excess']) + 2:.2f}"
    assert [finding.cell for finding in audit(triangle(entries, phi_mean=None, excess=wrong)).findings] == ["excess"]


# Precision is the page's


def test_long_sides_are_not_blurred_by_logarithms_that_are_not_there():
    entries = plane(18127.4406, 4, "plane")
    wrong = f"{float(entries['side12']) + 0.0061:.4f}"  # about a unit in a 7-place logarithm
    sheet = triangle(entries | {f"plane{n}": entries[f"plane{n}"] + ".000" for n in (1, 2, 3)}, side12=wrong)
    assert [(finding.cell, finding.expected) for finding in audit(sheet).findings] == [("side12", entries["side12"])]


def test_a_short_logarithm_that_was_used_as_written_is_a_blunder():
    sound = filled().entries
    assert sound["log_B"] == "8.5109150"
    log_h = f"{float(sound['log_h']) - 0.0000050:.7f}"
    sheet = changed(only(filled(), *LINE, "log_s", "log_cos_alpha"), {"log_B": "8.51091", "log_h": log_h})
    assert [(one.cell, one.kind, one.expected) for one in audit(sheet).findings] == [("log_B", "blunder", "8.5109150")]
    assert audit(changed(filled(), {"log_B": "8.510915"})).findings == []


@pytest.mark.parametrize(("phi2", "is_sound"), [("38 52", True), ("38 54", False), ("39", True), ("37", False)])
def test_a_shortened_answer_gets_no_allowance_for_a_table(phi2, is_sound):
    assert filled().entries["phi2"] == "38 52 16.436"
    assert (audit(changed(only(filled(), *LINE, *ANSWERS), {"phi2": phi2})).findings == []) == is_sound


def test_a_coarse_line_does_not_vouch_for_a_fine_answer():
    side13 = 613.40 * 10 ** (9.976 - 10) / sine(ANGLES[0])  # log sin 71° 04′ is 9.97584
    report = audit(triangle(plane(), log_sin2="9.976", side13=f"{side13:.2f}"))
    assert (report.findings, report.trusted) == ([], None)
    assert "log sin 2, which has too few places" in report.summary


def test_a_round_input_may_have_been_rounded_for_print():
    sheet = changed(only(filled(LINE | {"s": "24000.45"}), *LINE, *ANSWERS), {"s": "24000"})
    assert audit(sheet).findings == []


def test_a_lost_weight_of_one_gets_no_verdict():
    rows = [("A", "B", "120 00 01"), ("B", "C", "110 00 01"), ("C", "A", "?")]
    entries = {
        f"rows.{n}.{k}": v for n, row in enumerate(rows, 1) for k, v in zip(("from", "to", "angle"), row, strict=True)
    }
    assert audit(Sheet("station-adjustment", entries | {"rows.1.weight": "2"})).cells.keys() == {
        *entries,
        "rows.1.weight",
    }


# A habit is not a fault


def test_a_sheet_without_n_gets_a_note_and_one_lapse_is_a_finding():
    sheet = filled(LINE | {"alpha": "161 38 12.02"}, longitude_positive="west")
    marked = [cell for cell, text in sheet.entries.items() if text.endswith(" n")]
    report = audit(changed(sheet, {cell: sheet.entries[cell].removesuffix(" n") for cell in marked}))
    assert (report.findings, report.trusted) == ([], True)
    assert has_note(report, "no n")
    lapse = changed(sheet, {"log_h": sheet.entries["log_h"].removesuffix(" n")})
    assert brief(audit(lapse)) == [("log_h", "slip", "sign", sheet.entries["log_h"])]


def test_an_answer_may_lack_its_hemisphere_letter_but_not_its_minus():
    sheet = filled(LINE | {"lambda1": "98 49 50.128 E"})
    bare = changed(sheet, {"lambda2": sheet.entries["lambda2"].lstrip("-").removesuffix(" E")})
    assert audit(changed(bare, {"lambda1": "98 49 50.128 E"})).findings == []
    assert [one.cause for one in audit(changed(bare, {"lambda1": "-98 49 50.128"})).findings] == ["sign"]


def test_the_other_sign_of_closure_gets_a_note():
    notes = [has_note(audit(triangle(great(), closure=closure)), "other sign") for closure in ("+1.20", "-1.20")]
    assert notes == [False, True]


def test_a_zero_shows_no_habit():
    sheet = filled(LINE | {"alpha": "359 59 00.00", "s": "98000.00"})
    right = sheet.entries["log_sec_half_dphi"]
    only_one = changed(sheet, {"log_sec_half_dphi": "0", "arcsin_s": None, "arcsin_dlambda": None})
    assert [finding[::3] for finding in brief(audit(only_one))] == [("log_sec_half_dphi", right)]


@pytest.mark.parametrize("has_log_m", [True, False])
@pytest.mark.parametrize("radius", [6_366_200, 6_371_000, 6_384_000])
def test_an_excess_on_a_sphere_of_the_computers_own_gets_a_note(radius, has_log_m):
    entries, m = plane(161230.55, prefix="plane"), 206264.806 / 2 / radius**2
    log_excess = math.log10(m * float(entries["side13"]) * 161230.55 * sine(ANGLES[2]))
    entries |= {"phi_mean": "46 20", "log_excess": f"{log_excess:.5f}", "excess": f"{10**log_excess:.2f}"}
    report = audit(triangle(entries, log_m=f"{math.log10(m) + 10:.5f}" if has_log_m else None))
    assert report.findings == []
    assert has_note(report, "a radius of the computer’s own")


def test_a_miscopied_mean_latitude_may_instead_be_a_radius_of_the_computers_own():
    sheet = fill(triangle(plane(161230.55, prefix="plane") | {"phi_mean": "46 20"}, side12=None, side13=None)).sheet
    (finding,) = audit(changed(sheet, {"phi_mean": "16 20"})).findings
    assert finding.cell == "phi_mean"
    assert "a radius of their own" in finding.message


def test_grades_without_their_mark_are_one_difference_of_method():
    angles = (58.1250, 79.0500, 62.8250)
    entries = plane(angles=[0.9 * angle for angle in angles])
    entries |= {f"observed{number}": f"{angle:.4f}" for number, angle in enumerate(angles, 1)}
    assert [finding.kind for finding in audit(triangle(entries)).findings] == ["method"]


# `expected` is what the arithmetic gives, and the story is one


def test_a_cause_that_chance_would_fit_is_not_named():
    entries = plane(23960.0643, 4, "plane")
    wrong = f"{float(entries['side12']) + 0.5238:.4f}"
    sheet = triangle(entries | {f"plane{n}": entries[f"plane{n}"] + ".000" for n in (1, 2, 3)}, side12=wrong)
    assert brief(audit(sheet)) == [("side12", "slip", "unknown", entries["side12"])]


def test_an_entry_of_full_length_has_not_dropped_a_digit():
    sheet = filled()
    assert sheet.entries["log_cos_alpha"] == "9.9773018"
    wrong = f"{math.log10(-math.cos(math.radians(161 + 38 / 60 + 12.02 / 3600))) + 10:.8f}".replace("3", "", 1)
    assert brief(audit(changed(sheet, {"log_cos_alpha": wrong}))) == [("log_cos_alpha", "slip", "unknown", "9.9773018")]


def test_errors_made_at_random_are_seldom_given_a_cause():
    assert sum(is_invented("puissant-short", number) for number in range(100)) <= 10


def test_two_azimuths_that_changed_places_are_no_other_convention():
    line = CLARKE.Inverse(39.2, -98.8, 39.0, -98.7)
    ends = {"phi1": "39 12 00.000", "lambda1": "98 48 00.000", "phi2": "39 00 00.000", "lambda2": "98 42 00.000"}
    forth, back = dms(line["azi1"] + 180, 2), dms(line["azi2"], 2)
    report = audit(Sheet("puissant-inverse", ends | {"s": f"{line['s12']:.2f}", "alpha": back, "alpha_back": forth}))
    assert {finding.cell for finding in report.findings} == {"alpha", "alpha_back"}
    assert all("changed places with" in finding.message for finding in report.findings)


def test_a_tie_is_mended_by_a_guess_that_keeps_the_entry_and_earns_no_trust():
    mended = audit(changed(filled(), {"lambda1": "98 49 57.128"})).corrected()
    guess = f"lambda2 was {filled().entries['lambda2']}, and the fault may be in lambda1"
    assert mended.header == {"mended_by_guess": guess}
    again = audit(mended)
    assert (again.findings, again.trusted) == ([], None)
    assert guess in again.summary


@pytest.mark.parametrize("error", [0.04, 0.5, 30])
@pytest.mark.parametrize(("answer", "start"), [("lambda2", "lambda1"), ("phi2", "phi1")])
def test_an_answer_that_is_misadded_is_not_excused_by_a_digit_of_its_input(answer, start, error):
    sound = only(filled(LINE | {"s": "24407.64"}), *LINE, *ANSWERS)
    report = audit(changed(sound, {answer: dms((seconds(sound.entries[answer]) + Fraction(str(error))) / 3600, 3)}))
    (finding,) = report.findings
    assert (finding.cell, report.trusted) == (answer, False)
    assert {other.cell for other in finding.alternatives} <= {start}
    assert report.corrected().entries == sound.entries | {answer: finding.expected}
    assert units_apart(finding.expected, sound.entries[answer]) <= 1


def test_a_fault_below_a_blunder_gives_both_its_values():
    report = audit(changed(with_wrong_log_s(), {"log_h": "3.0294017"}))
    (finding,) = (finding for finding in report.findings if finding.cell == "log_h")
    assert (finding.expected, report.corrected().entries["log_h"]) == ("3.0249017", "3.0248717")
    assert "Once the blunder above it is put right too, it is 3.0248717." in finding.message


def test_a_report_as_data_holds_only_plain_types():
    assert marshal.loads(marshal.dumps(audit(example("sand-point")).to_dict()))["findings"]
    assert marshal.loads(marshal.dumps(fill(Sheet("puissant-short", LINE | {"s": "140000"})).to_dict()))["warnings"]


def test_no_effect_is_longer_than_the_earth_allows():
    (finding,) = audit(changed(filled(), {"log_s_copy": "9.5366549"})).findings
    assert float(finding.effect_mm) <= 20_040e6


def test_no_alternative_equals_its_entry():
    findings = [finding for seed in range(12) for finding in trial("puissant-short", seed, 1, 0.7)[1].findings]
    alternatives = [one for finding in findings for one in finding.alternatives]
    assert alternatives
    assert all(one.expected != one.written for one in alternatives)
