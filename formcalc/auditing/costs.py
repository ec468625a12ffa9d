"""The cost of an account of a sheet: −ln of its probability, so that costs add and the least is the likeliest.

An account pays a prior for each choice and each fault, and a likelihood for each entry's residual.
A unit is 1 in the last place of an entry as it is written. The priors are judgements, and were not fitted.
"""

import math

# Residuals

# Each unit by which a sound entry misses, past its slack. Tables are out 1 time in 6, and sums 1 in 50.
LOOK_UP_UNIT, SUM_UNIT = 1.8, 4.0
# Slack is the worst case, which is about this many standard deviations.
DEVIATIONS = 3
# About this many entries owe their slack to one blank or one choice, whose width is to be paid for once.
SHARING = 3
# An entry that nothing checks, or that was spent on solving for a blank, could be any of a million values.
UNCHECKED = 14.0


def size(units: float) -> float:
    """ln(1 + n). An error is as likely to fall in one decade as in another, so n units have a chance of about 1/n."""
    return math.log1p(units if units < 1e15 else 1e15)


def within_slack(units: float, slack: float) -> float:
    """ln(1 + n) + ln(1 + 2 ln(1 + σ)) / 3, for a miss of n units where blanks and free choices allow `slack`.

    The second term is the sum of `size`'s chances over all that is allowed, so a free choice pays for its width even
    at an entry that did not use it. The first unit of slack is any table's.
    """
    width = math.log1p(2 * size((slack - 1) / DEVIATIONS)) if slack > 1 else 0.0
    return size(min(units, slack)) + width / SHARING


def past_slack(units: int, slack: float, is_looked_up: bool) -> float:
    """Of a miss within the tolerance. A unit says less where the slack is wide, and is never dearer than a fault."""
    return min(units * (LOOK_UP_UNIT if is_looked_up else SUM_UNIT) / max(1, slack / DEVIATIONS), LEAST_FAULT)


# Faults. Each pays FAULT, its cause, and its kind.

FAULT = 3.5  # about 1 entry in 30 is wrong on a page that has any fault

# Causes. A slip of the pen is one of about 150 that an entry allows.
PEN_SLIP = 5.0
SELF_EVIDENT = 4.5  # a slip that also explains why the entry has an odd number of places
MISADDED = 5.5  # one figure in one column of a sum, which a carry has spread over several digits
MISWORKING = 6.0  # a wrong column, term, line or unit; or a slip that needs an odd count of places as well
VAGUE = 7.0  # one of so many rows or arguments, or a slip of a value so short or rough, that some would fit any entry
ODD_MISCOPY = 3.0  # more, for no cause in an input that was used rightly: 19 miscopies in 20 are slips of the pen
LEAST_FAULT = FAULT + SELF_EVIDENT


def no_cause(units: float) -> float:
    """A miss of one unit is as likely as a given slip, and a larger one is less so by its size."""
    return PEN_SLIP + size(units)


def rough_slip(spread: float, error: float) -> float:
    """ln(1 + 6 spread / error), more for a slip of a solved value: the rougher that is, the more slips would fit."""
    return math.log1p(6 * spread / error) if error else 0.0


# Kinds. With no evidence either way a wrong entry is a slip, and an answer is wrong sooner than the input above it.
CARRIED = 0.7  # a slip with no cause pays this too, since it is no likelier than the blunder
WRONG_INPUT = 0.8
HALF_EXPLAINED = (
    2.0  # more, if an entry that rests on it is still wrong: one of eight inputs may suit another by chance
)
UNWRITTEN_LINE = 4.0  # one of the many lines that are not on the sheet
# An identity among free shares that fails below a blunder. Shares that do not add up were hardly chosen.
OPEN_SHARES = FAULT
# These are no faults.
UNSEEN_DIFFERENCE = 2.0  # the value that was used is not quite the one written, or was taken afresh
ROUNDED_INPUT = 4.0  # it had more places than were printed

# A failed check is a fault in what was given, of a size that its limit hides: some 20 units.
FAILED_CHECK = FAULT + no_cause(20)
PAST_REACH = 6.0  # computers seldom took a form that was not meant for the problem

# Choices. One that costs less than FAULT + PEN_SLIP is taken for a single entry, and any other needs more to show it.

HABIT = 2.5  # about 1 office in 12 has any one of the usual ones
MORE_PLACES = 1.0  # but 1 in 3 carries more places than it writes, as every program does
EACH_ROUNDED = 0.7  # more, for each input that is taken as rounded: it was as likely to be printed in full
UNSHOWN_CHOICE = 4.0  # more, for a free choice that no entry records: most pages show their shares
RARE_HABIT = 7.0  # one that its form declares so, or each power of ten in the unit of a correction
OWN_SIGNS = 8.7  # a habit that frees some nine signs, at ln 2 each
LAPSE = 8.0  # each entry that breaks a habit: about as rare as a slip
BYPASSED_LINES = 30.0  # times the share that are written, of the lines that another route has no use for
ODD_PLACES = 5.0  # each main logarithm that has other places than the sheet is read at
IGNORED_MARKS = 3.0  # angles that are marked as grades, and are not
LOST_INPUT = 4.0  # an optional input that was used, and not written

METHOD = 8.6  # one given variant or convention: 1 sheet in 5,000
SECOND_CONVENTION = 2.0  # more, since an office that differs in one often differs in both
STATED = 2.0  # more, against a convention that the sheet states and does not merely default to
OTHER_UNIT = 9.0  # as rare, and shared among the usual units
USUAL_ELLIPSOID, OTHER_ELLIPSOID = 10.5, 11.0  # and among 77 ellipsoids
CUSTOMARY_RADIUS = 5.0
OWN_RADIUS = 9.7  # at the least: a habit, and one of the 1,300 values that a 5-place factor can take


def own_radius(values: float) -> float:
    """A habit, and ln of how many radii and flattenings the entries could tell apart."""
    return max(OWN_RADIUS, HABIT + size(values))


# In a survey: a value that closes with its source, and comes from a determination which is not among the sheets.
SECOND_DETERMINATION = 8.0

# Accounts within these costs of the cheapest, 1 in 4 and 1 in 30, are reported as alternatives.
AS_GOOD, NEARLY_AS_GOOD = 1.5, 3.5
