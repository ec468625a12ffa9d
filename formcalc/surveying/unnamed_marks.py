"""Azimuths to a mark that the form does not name. Their figures alone can show which line they belong to."""

from collections import defaultdict
from collections.abc import Sequence

from formcalc.core.notation.angles import CIRCLE
from formcalc.engine.ties import Quantity
from formcalc.surveying.members import Member
from formcalc.surveying.mentions import Mention
from formcalc.surveying.miscopies import UNKNOWN, miscopy
from formcalc.surveying.values import agrees

_MOST_LINES = 50  # from one station. Among more, one might look like a slip for another by chance.


def name_the_marks(members: Sequence[Member]) -> None:
    """Give each the key of the azimuth at its station that it repeats or miscopies, or else a key of its own."""
    azimuths = [mention for member in members for mention in member.mentions if mention.quantity is Quantity.AZIMUTH]
    unnamed = [mention for mention in azimuths if not mention.stations[1]]
    lines: dict[str, dict[float, Mention]] = defaultdict(dict)
    for mention in azimuths if unnamed else ():
        if mention.stations[1]:
            for values in (mention.used, mention.written):
                lines[mention.stations[0]].setdefault(values[0].common % CIRCLE, mention)
    for number, mention in enumerate(unnamed):
        known, direction = lines[mention.stations[0]], mention.used[0].common % CIRCLE
        line = known.get(direction) or (_nearly(mention, list(known.values())) if len(known) <= _MOST_LINES else None)
        mention.key = line.key if line else (*mention.key, str(number))
        known.setdefault(direction, mention)


def _nearly(mention: Mention, lines: list[Mention]) -> Mention | None:
    others = [line for line in lines if line.sheet != mention.sheet]
    for line in others:
        if agrees(mention.used, line.used) or agrees(mention.used, line.written):
            return line
    # Azimuths in whole minutes have too few figures to tell a slip from another line.
    fine = (line for line in others if line.used[0].common % 60)
    return next((line for line in fine if miscopy(mention, line.used).cause != UNKNOWN), None)
