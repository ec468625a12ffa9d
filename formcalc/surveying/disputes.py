"""Values that no sheet determines, and that sheets give differently. Which is right must be weighed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from formcalc.core.phrases import Phrase
from formcalc.surveying.joining import Copy, Joined, Link
from formcalc.surveying.mentions import Mention
from formcalc.surveying.tracing import Trace, add_to_its_like

Party = list[Mention]  # the sheets that give one value, in the order of working

CHECKS = Phrase("the other sheets' checks pass only with that value")
MAJORITY = Phrase("more sheets give that value")
EARLIER = Phrase("this sheet was worked from that one")


@dataclass(eq=False)
class Dispute:
    parties: list[Party]  # the likeliest to be right first
    reason: str  # for preferring it; empty where nothing decides

    def links(self, winner: int = 0) -> dict[Mention, Link]:
        source = self.parties[winner][0]
        links = {mention: Link(source, Copy.WRONG) for party in self.parties for mention in party}
        return links | dict.fromkeys(self.parties[winner], Link(source, Copy.TRUE))


def settled(joined: Joined) -> tuple[list[Dispute], Trace]:
    """The disputes, and the survey traced with the likeliest party of each taken as right."""
    disputes = _disputes(joined)
    trace = traced(joined, disputes)
    failing = _failing(trace) if disputes else set()
    reach = {dispute: _reach(trace, dispute) for dispute in disputes}
    open_ones = [dispute for dispute in disputes if dispute.reason != MAJORITY or failing]
    if not open_ones:
        return disputes, trace
    # Try the second party of all at once. Each is judged by the checks on the sheets that it reaches.
    other = traced(joined, disputes, open_ones)
    failing_otherwise, is_overturned = _failing(other), False
    for dispute in open_ones:
        sheets = reach[dispute] | _reach(other, dispute)
        first, second = len(failing & sheets), len(failing_otherwise & sheets)
        if first != second:
            dispute.reason = CHECKS
        if second < first:
            dispute.parties.insert(0, dispute.parties.pop(1))
            is_overturned = True
    return disputes, traced(joined, disputes) if is_overturned else trace


def traced(joined: Joined, disputes: Sequence[Dispute], reversed_ones: Sequence[Dispute] = ()) -> Trace:
    """A dispute that is not among `disputes` is left as it stands."""
    links = dict(joined.links)
    for dissenters in joined.dissent.values():
        for mention in dissenters:
            del links[mention]
    turned = set(reversed_ones)
    for dispute in disputes:
        winner = int(dispute in turned)
        links |= dispute.links(winner)
        del links[dispute.parties[winner][0]]
    return Trace(joined, links)


def _disputes(joined: Joined) -> list[Dispute]:
    followers = defaultdict(list)
    for mention, link in joined.links.items() if joined.dissent else ():
        if link.copy is not Copy.WRONG and link.source in joined.dissent:
            followers[link.source].append(mention)
    disputes = []
    for first, dissenters in joined.dissent.items():
        parties: list[Party] = []
        for mention in dissenters:
            add_to_its_like(parties, mention)
        parties.insert(0, [first, *followers[first]])
        parties.sort(key=lambda party: (-_votes(party), party[0].used[0].scale.notation.logarithmic))
        if _votes(parties[0]) > _votes(parties[1]):
            reason: str = MAJORITY
        else:
            reason = EARLIER if _follows(joined, parties[1][0], parties[0][0]) else ""
        disputes.append(Dispute(parties, reason))
    return disputes


def _votes(party: Party) -> int:
    return len({mention.sheet for mention in party})


def _follows(joined: Joined, later: Mention, earlier: Mention) -> bool:
    """Whether one sheet took something else from the other, or has only the logarithm of a length on the other."""
    if later.used[0].scale.notation.logarithmic and len(earlier.used) > 1:
        return True
    return joined.descends(later.sheet, earlier.sheet)


def _reach(trace: Trace, dispute: Dispute) -> set[int]:
    sheets = {mention.sheet for party in dispute.parties for mention in party}
    for party in dispute.parties:
        if change := trace.changes.get(party[0]):
            sheets.update(*(fault.sheets for fault in change.faults))
    return sheets


def _failing(trace: Trace) -> set[int]:
    """The sheets with a failed check or a gross closure."""
    checks = {fault.sheet for fault in trace.faults if fault.own and fault.own.kind == "check"}
    return checks.union(*((gap.first.sheet, gap.second.sheet) for gap in trace.gaps if gap.is_gross))
