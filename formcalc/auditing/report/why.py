"""Why an audit chose its account: the cost of that one and of its nearest rivals, term by term."""

from collections.abc import Iterator, Sequence

from formcalc.auditing import costs
from formcalc.auditing.causes.diagnosis import Diagnosis
from formcalc.auditing.compare.search_state import Kind
from formcalc.auditing.report.results import Costed, Term
from formcalc.auditing.report.sentences import because, entries, named
from formcalc.auditing.search.accounts import Account
from formcalc.core.phrases import Phrase, sentence

_MOST_RIVALS = 3
_MOST_FAULTS = 12  # that are each tried another way. A sheet with more has no near rival worth reading


def costed_accounts(accounts: Sequence[Account]) -> tuple[Costed, ...]:
    """The cheapest first."""
    best, *others = accounts
    chosen = _costed(best)
    rivals = [*map(_costed, others[:_MOST_RIVALS]), *_with_another_fault(best, chosen)]
    return chosen, *sorted(dict.fromkeys(rivals), key=lambda rival: rival.cost)[:_MOST_RIVALS]


def _costed(account: Account) -> Costed:
    state = account.state
    terms = [Term(*prior) for prior in account.reading.priors]
    terms += (_fault(account, index) for index in sorted(state.faults))
    for index in account.impossible:
        terms.append(
            Term(Phrase("The entry for {cell} is impossible.", cell=named(state.cells[index])), costs.FAILED_CHECK)
        )
    terms += (Term(sentence(Phrase(words)), cost) for words, cost in account.search.failures())
    return Costed((*terms, *_sound_entries(account)))


def _fault(account: Account, index: int) -> Term:
    state, diagnosis = account.state, account.search.diagnosis(index)
    # An entry may be both miswritten and, as it was carried, wrong.
    twice = costs.LEAST_FAULT * (index in state.wrong and state.kind(index) in (Kind.MENDED, Kind.HIDDEN))
    words = _worded(account, index, diagnosis, state.kind(index) is not Kind.SLIP and not state.is_solved(index))
    return Term(words, costs.FAULT + diagnosis.cost + state.costs[index] + twice)


def _worded(account: Account, index: int, diagnosis: Diagnosis, is_blunder: bool) -> str:
    evidence, cell = account.state.evidence, account.state.cells[index]
    if index in evidence.identities:
        return Phrase("A fault in one of its entries keeps this from holding: {identity}.", identity=Phrase(cell.label))
    return Phrase(
        "A blunder in {cell}, for {right}{because}." if is_blunder else "A slip in {cell}, for {right}{because}.",
        cell=named(cell),
        right=cell.notation.write(evidence.as_written(cell, diagnosis.right)),
        because=because(diagnosis.cause) or Phrase(", with no known cause"),
    )


def _sound_entries(account: Account) -> Iterator[Term]:
    state, faults = account.state, account.state.faults
    residuals, unchecked = list[float](), list[float]()
    for index, (cell, fit, cost) in enumerate(zip(state.cells, state.fits, state.costs, strict=True)):
        if index in faults:
            continue
        if state.kind(index) is Kind.REFINED and not fit:
            yield Term(Phrase("The input {cell} had more places than are written.", cell=named(cell)), cost)
        elif state.kind(index) in (Kind.REFINED, Kind.SPARED):
            yield Term(Phrase("At {cell}, the work took a value afresh, and not as written.", cell=named(cell)), cost)
        elif cost:
            (residuals if fit else unchecked).append(cost)
    if state.has_open_shares:
        yield Term(Phrase("Shares that were freely chosen do not add up."), costs.OPEN_SHARES)
    if unchecked:
        yield Term(
            Phrase("Unchecked, or spent on solving for a blank: {n}.", n=entries(len(unchecked))), sum(unchecked)
        )
    words = Phrase("The other entries: their rounding, and the room that blanks and free choices leave them.")
    yield Term(words, sum(residuals))


def _with_another_fault(best: Account, chosen: Costed) -> Iterator[Costed]:
    """For each fault, the entries that could be at fault instead, and the account that takes it as it is written."""
    state = best.state
    for index in sorted(state.faults)[:_MOST_FAULTS]:
        own = _fault(best, index)
        for rival in best.search.rivals.get(index, ()):
            other = Term(_worded(best, rival.cell, rival.diagnosis, rival.is_blunder), own.cost + rival.extra_cost)
            yield Costed(tuple(other if term == own else term for term in chosen.terms))
        if state.kind(index) in (Kind.SLIP, Kind.MENDED):
            mark = state.mark()
            state.assume(index, None)
            as_written = _costed(best)
            state.take_back(mark)
            yield as_written
