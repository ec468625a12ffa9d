"""What a form declares for the audit alone: what holds on every route, and what a computer was free to choose."""

from collections.abc import Iterable

from formcalc.core.phrases import Phrase
from formcalc.engine.compiler import Rule
from formcalc.engine.expression import Expr, Log, Operand, as_expr, log10
from formcalc.engine.graph import Check, Graph, Habit, Identity, index_of

Cells = Iterable[Expr | Log]

# Corrections were also counted in the place before the last, in the one before that, and in one after it.
_OTHER_PLACES = (-1, -2, 1, 2)


def _indices(cells: Cells) -> frozenset[int]:
    return frozenset(map(index_of, cells))


class AuditDeclarations:
    """A part of `FormBuilder`. Habits that have the same note are one habit, which holds throughout a sheet."""

    graph: Graph

    def rule(self, expression: Operand) -> Rule:
        raise NotImplementedError

    def _rules(self, pairs: Iterable[tuple[Expr | Log, Operand | Log]]) -> dict[int, Rule]:
        return {index_of(cell): self.rule(rule.number if isinstance(rule, Log) else rule) for cell, rule in pairs}

    def identity(
        self,
        left: Operand | Log,
        right: Operand | Log,
        statement: str,
        allowance: Operand | None = None,
        failure: str = "",
        unless: str = "",
    ) -> None:
        """Two values that are equal however the sheet was worked, to within rounding and the `allowance`.

        `statement` completes "It must hold that ...". For logarithms the allowance is a logarithm too.
        `failure` words a miss in place of that, as in "the horizon is open by {gap:.2f}″".
        `unless` is the note of a free choice that it does not bind.
        """
        if isinstance(left, Log) and isinstance(right, Log):
            difference = log10(abs(left.number / right.number))
        else:
            one, other = (side.number if isinstance(side, Log) else as_expr(side) for side in (left, right))
            difference = one - other
        limit = None if allowance is None else Rule(as_expr(allowance))
        self.graph.identities.append(Identity(Rule(difference), limit, statement, failure, unless))

    def same_answer(self, one: Expr, other: Expr) -> None:
        """Two answers that are one value reached by two ways. A check of the form's must compare them."""
        self.graph.twins.append((index_of(one), index_of(other)))

    def input_range(self, cell: Expr, middle: float, half_width: float) -> None:
        """What is known of an input that the sheet lacks. The work should depend on it only slightly."""
        self.graph.ranges[index_of(cell)] = middle, half_width

    def reach(self, check: Check) -> None:
        """A test that fails where the problem is past the form's reach. Its effect is the method's own error."""
        self.graph.reaches.append(check)

    def caution(self, reason: str) -> None:
        """Why this sheet's answers cannot be vouched for, however well they follow: a warning, and an audit's note."""
        self.graph.cautions.append(reason)
        self.graph.reviews.append(lambda values, result, warnings: warnings.append(reason))

    def other_sign(self, cells: Cells, note: str, like: Cells = ()) -> None:
        """Entries that some computers write with the other sign, as they do a closure.

        Such a computer mostly turns the entries `like` them too. Where he has not, one turned sign is only a slip.
        """
        self.graph.habits.append(Habit(note, negated=_indices(cells), signed_like=_indices(like)))

    def other_way(self, cells: Cells, note: str) -> None:
        """Azimuths that some computers write for the opposite direction."""
        self.graph.habits.append(Habit(note, turned=_indices(cells)))

    def in_last_place(self, cells: Cells, place: int) -> None:
        """Corrections that are counted in units of a logarithm's `place`, and the lines that work them out."""
        indices = _indices(cells)
        for power in _OTHER_PLACES:
            note = Phrase(
                "Corrections are in units of place {other} of the logarithms, not of place {place}.",
                other=place + power,
                place=place,
            )
            self.graph.habits.append(Habit(note, scaled=indices, power=power))

    def free_choice(
        self, within: Iterable[tuple[Expr | Log, Operand]], note: str, shown_by: Cells = (), barred_by: Cells = ()
    ) -> None:
        """Cells that a computer might choose, each within a distance of its rule's value. Identities bind them.

        `shown_by` are the entries that record the choice. Without any, a plain slip is the better explanation.
        `barred_by` are lines of the working that gives the rules' values: a sheet that has one was not free.
        """
        self.graph.habits.append(
            Habit(note, freedom=self._rules(within), chosen=_indices(shown_by), barred_by=_indices(barred_by))
        )

    def other_route(
        self,
        rules: Iterable[tuple[Expr | Log, Operand | Log]],
        note: str,
        is_rare: bool = False,
        is_exact: bool = False,
    ) -> None:
        """Other rules for some cells, which are as sound as the form's own. Each reads only earlier cells."""
        self.graph.habits.append(Habit(note, rules=self._rules(rules), is_rare=is_rare, is_exact=is_exact))
