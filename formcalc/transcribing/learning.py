"""Scans that are read together teach one another their hand. Each keeps a fit only if it helps on its own entries."""

from collections.abc import Sequence

import numpy as np

from formcalc.transcribing.confirmed import confirmed
from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Page
from formcalc.transcribing.scans.hands import FEWEST, Example, fitted, held_out_gains
from formcalc.transcribing.scans.kept_hand import distinct, identity
from formcalc.transcribing.scans.recognition import Scanned

_ROUNDS = 2  # a first fit confirms more entries, and harder ones
_MOST = 150  # entries from one page


def first_lessons(page: Page) -> Page:
    """The page with its confirmed entries noted. A printed one is read again at once: its fount is its own."""
    scanned = _note_examples(page)
    if page.is_unsteady or (hand := _best_hand(scanned, None)) is None:
        return page
    return _read_again(scanned, hand)


def in_their_hands(pages: Sequence[Page], kept: Sequence[Example] = ()) -> tuple[list[Page], list[Example]]:
    """The pages, with the handwritten ones read again, and the entries that helped. `kept` are earlier pages'."""
    pages = list(pages)
    written = {
        at: one.recogniser for at, one in enumerate(pages) if one.is_unsteady and isinstance(one.recogniser, Scanned)
    }
    for turn in range(_ROUNDS):
        for at in (at for at, scanned in written.items() if turn and scanned.hand is not None):
            _note_examples(pages[at])
        shared = _Fit(distinct([*kept, *(one for scanned in written.values() for one in scanned.examples)]))
        for at, scanned in written.items():
            if (hand := _best_hand(scanned, shared)) is not None:
                pages[at] = _read_again(scanned, hand)
        if all(scanned.hand is None for scanned in written.values()):
            break
    return pages, [one for scanned in written.values() if scanned.hand is not None for one in scanned.examples]


def _note_examples(page: Page) -> Scanned:
    scanned = page.recogniser
    assert isinstance(scanned, Scanned)
    found = [example for box, digits in confirmed(page) if (example := scanned.example(box, digits))]
    scanned.examples = found[:: len(found) // _MOST + 1]
    return scanned


def _read_again(scanned: Scanned, hand: Column) -> Page:
    scanned.hand = hand
    return scanned.page()


class _Fit:
    def __init__(self, examples: Sequence[Example]) -> None:
        self.examples = examples
        gains = held_out_gains(examples) if len(examples) >= FEWEST else np.zeros(len(examples))
        self._gains = dict(zip(map(identity, examples), gains.tolist(), strict=True))
        self.hand = fitted(examples) if gains.sum() > 0 else None

    def gain(self, examples: Sequence[Example]) -> float:
        return sum(self._gains[identity(one)] for one in examples) if self.hand is not None else 0.0


def _best_hand(scanned: Scanned, shared: _Fit | None) -> Column | None:
    if not (own := scanned.examples):
        # Nothing can be held out, so the reader must at least grow surer of the page's digits.
        is_surer = shared and scanned.digit_certainty(shared.hand) > scanned.digit_certainty(None)
        return shared.hand if shared and is_surer else None
    fits = [shared] if shared and len(shared.examples) == len(own) else [*filter(None, [shared]), _Fit(own)]
    best = max(fits, key=lambda fit: fit.gain(own))
    return best.hand if best.gain(own) > 0 else None
