"""What a step costs, in digits: −log₁₀ of its probability.

A step's evidence is the digits of its result that luck would not match, less these costs. At 2, the step is 100 times
likelier than luck. The costs are judgements, set on pages of old books.
"""

import math

# Finding the numbers that a step reads

LATER = 0.6  # more, for a number on a later line
SHORT_NUMBER = 0.4  # more, for one or two bare digits, which are as often a date or a reference
TOGETHER = 0.3  # less, for each further number: what is read together stands together
NO_LOGARITHM = 1.2  # 9.58284 is a plain number; a third of it for 0.58284
USUAL_BAR = 0.5  # a characteristic is negative, and its bar is lost
LOST_BAR = 1.5  # the same, on a page that adds 10 to its negative logarithms
OTHER_SCALE = 1.4  # a power of ten that the page does not show, as for a radius of 10,000
FULL_CIRCLE = 0.7  # 360°, or 12 or 24 hours, added or dropped
NAMED = 1.0  # less, where the line's words name the step
RULED = 0.5  # less, for a sum under a rule
WRITTEN = -1.0  # a number after an expression and = is its value 9 times in 10
DEAREST = 4.6  # no dearer step is tried


def distance(rank: float) -> float:
    """Of the rank-th nearest of its kind. Half of all steps read the nearest, and rank^−1.5 of that the rest."""
    return 0.3 + 1.5 * math.log10(rank)


def run(terms: int) -> float:
    """Of a sum of so many numbers in a row or a column. The chance of a length falls as 1 / length."""
    return 0.7 + math.log10(terms - 1)


def repeated(held: int, tried: int) -> float:
    """The odds against a step, where the same one held in so many of the like places on the page."""
    return math.log10((tried - held + 1) / held)


def sparse(share: float) -> float:
    """More, where only this share of the numbers follow from others. The costs above suppose a quarter."""
    return max(math.log10(0.25 / share), 0.0)


# How well it holds

TOLERANCE = 2.45  # units of the last place: the audit's 2, after rounding


def miss(units: float) -> float:
    """Most results are right to the last place, and each further unit is a quarter as likely."""
    return 0.6 * round(units)


def within(slack: float) -> float:
    """Of a miss that the rounding of the numbers read allows: it could lie anywhere in that width."""
    return 0.3 + math.log10(1 + 2 * slack)


FAULT = 1.3  # 1 number in 20 is wrong, in old print as OCR gives it
PEN_SLIP = FAULT + 1.8  # one of some 60 slips that a number allows


def no_cause(units: float) -> float:
    """A third of faults are no slip of the pen, and their size is as likely in one decade as in another."""
    return FAULT + 0.5 + math.log10(14 * units)


# A known form in place of the page's own steps

KNOWN_FORM = 1.0  # one of a dozen
NAMED_FORM = 0.25  # the share of the steps' evidence that is asked of a form which the user named
NO_LIKENESS = 1.5  # more, for a fault that leaves none of the digits that the form expects

# The evidence that is asked for

STEP = 1.2  # to put a step that holds in the form
WITNESS = 1.6  # to count a failing step towards a fault. Each after the first pays half of it, as one picked from many
SUSPECT, FINDING = 0.1, 1.1  # to mention one that fails, and to call it a fault
UNSTEADY = 2.0  # more, for a fault on a handwritten page, where a hundred digits are misread for each that is wrong
LAYOUT = 2.5  # of all the steps of one pattern, to try that elsewhere
PAGE = 1.6  # of all its steps beyond STEP, to say that a page has arithmetic
