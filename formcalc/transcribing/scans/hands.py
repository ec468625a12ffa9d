"""Learning a writer's hand, or a worn fount: the reader's last layer, refitted to entries that are known to be right.

Only the columns for the blank and the ten digits change. Each frame's target is the posterior of the entry's digits
under CTC, and a ridge pulls the change back to nothing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.scans.networks import last_layer
from formcalc.transcribing.scans.phrases import FITTED

# The reader is overconfident of a strange hand. Softened by this, an entry that it only just got right still teaches.
_TEMPERATURE = 3.0
_RIDGE = 30.0
_STEPS = 60
_FOLDS = 3
_STRANGEST = 6.0
FEWEST = 4  # entries to learn from


class Example(NamedTuple):
    features: Column
    rivals: Column  # at each frame, the logit of all the characters that are not fitted
    digits: str


def _probabilities(features: Column, rivals: Column, hand: Column, temperature: float) -> Column:
    """Of the blank, the digits, and all else."""
    logits = np.column_stack((features @ (last_layer().weights[:, :FITTED] + hand), rivals)) / temperature
    exponentials: Column = np.exp(logits - logits.max(axis=1, keepdims=True))
    return exponentials / exponentials.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]


def no_hand() -> Column:
    return np.zeros((len(last_layer().weights), FITTED), np.float32)


def fitted(examples: Sequence[Example]) -> Column:
    hand = no_hand()
    features, rivals = np.vstack([one.features for one in examples]), np.hstack([one.rivals for one in examples])
    targets = np.vstack([_targets(one) for one in examples])
    # What is no digit stays a blank, a point or a mark, in the reader's own proportions.
    own = _probabilities(features, rivals, hand, _TEMPERATURE)
    blank = (1 - targets.sum(axis=1)) * own[:, 0] / (own[:, 0] + own[:, -1] + 1e-12)
    targets = np.column_stack((blank, targets))
    # Böhning's bound on the curvature gives a step that always descends.
    curvature = features.T @ features / (8 * _TEMPERATURE**2) + _RIDGE * np.eye(features.shape[1], dtype=np.float32)
    step, velocity = np.linalg.inv(curvature), no_hand()
    for _ in range(_STEPS):
        probabilities = _probabilities(features, rivals, hand + 0.9 * velocity, _TEMPERATURE)
        errors = probabilities[:, :FITTED] - targets
        velocity = 0.9 * velocity - step @ (features.T @ errors / _TEMPERATURE + _RIDGE * (hand + 0.9 * velocity))
        hand = hand + velocity
    return hand.astype(np.float32)


def _targets(example: Example) -> Column:
    steps = _probabilities(example.features, example.rivals, no_hand(), 1)[:, 1:FITTED]
    forward, backward = _forward(steps, example.digits), _forward(steps[::-1], example.digits[::-1])
    targets = np.zeros_like(steps)
    wanted = list(map(int, example.digits))
    joint = forward[1] * backward[1][::-1, ::-1] / np.maximum(steps[:, wanted], 1e-30) / max(forward[0], 1e-300)
    for place, digit in enumerate(wanted):
        targets[:, digit] += joint[:, place]
    return targets


def cost(example: Example, hand: Column) -> float:
    """−ln of the probability of its digits."""
    steps = _probabilities(example.features, example.rivals, hand, _TEMPERATURE)[:, 1:FITTED]
    return -float(np.log(max(likelihood(steps, example.digits), 1e-30)))


def is_plausible(example: Example) -> bool:
    """Whether the reader could have seen these digits at all."""
    return cost(example, no_hand()) < _STRANGEST + len(example.digits)


def held_out_gains(examples: Sequence[Example]) -> Column:
    """For each, by how much its cost falls under a fit that was made without it."""
    gains = np.zeros(len(examples))
    for fold in range(_FOLDS):
        hand = fitted([one for place, one in enumerate(examples) if place % _FOLDS != fold])
        gains[fold::_FOLDS] = [cost(one, no_hand()) - cost(one, hand) for one in examples[fold::_FOLDS]]
    return gains


def likelihood(steps: Column, digits: str) -> float:
    """That the steps spell these digits, with anything but digits between them."""
    return _forward(steps, digits)[0]


def _forward(steps: Column, digits: str) -> tuple[float, Column]:
    """The forward sum of CTC: the whole likelihood, and at each step that of being on each of the digits."""
    other = np.maximum(1 - steps.sum(axis=1, dtype=np.float64), 1e-7)
    wanted = np.array([int(digit) for digit in digits], dtype=int)
    differs = np.concatenate(([True], wanted[1:] != wanted[:-1]))[: len(wanted)]
    between, previous, on = np.zeros(len(wanted) + 1), np.zeros(len(wanted) + 1), np.zeros((len(steps), len(wanted)))
    between[0] = 1
    for place, (step, gap) in enumerate(zip(steps[:, wanted], other, strict=True)):
        on[place] = (previous[1:] + between[:-1] + previous[:-1] * differs) * step
        between = (between + previous) * gap
        previous[1:] = on[place]
    return float(between[-1] + previous[-1]), on
