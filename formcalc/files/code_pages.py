"""Choosing among the code pages that spreadsheets save in.

A sheet has only a few letters outside ASCII: a degree sign, a station's name. That is too few for a
general detector, so the usual code pages are weighed here, by how unlikely the text is in each (as
−ln of the odds). Text that fits none of them goes to charset-normalizer.
"""

import re
from collections.abc import Callable
from contextlib import suppress

from formcalc.errors import FormcalcError

_SIGNS = "°º′″’‘”“´–—…−±½²\xa0\u3000"
_SPLIT_CHARACTER = r"[^\0-\x7f][@\[\\^`{|}~]"  # the second byte of a Chinese character may look like one of these
_IMPLAUSIBLE = 6.5  # for each byte outside ASCII


def _cost(text: str, usual: str, rare: str, mistakes: str) -> float:
    """For an alphabet. The arguments are patterns: its usual letters, its rare ones, and what no word has."""
    foreign = re.sub(f"[\0-\x7f{_SIGNS}]", "", text)
    usual_count, rare_count = len(re.findall(usual, foreign)), len(re.findall(rare, foreign))
    others = len(foreign) - usual_count - rare_count
    signs = sum(map(text.count, _SIGNS))
    wrong = len(re.findall(mistakes, text)) + 2 * len(re.findall(_SPLIT_CHARACTER, text))
    return 2 * signs + 3.2 * usual_count + 5 * rare_count + 9 * others + 7 * wrong


def _western(text: str) -> float:
    mistakes = "[À-ÿ](?=[À-ÿ]{2})|[a-zß-ÿ](?=[À-Þ])|(?<![A-Za-z])[À-ÿ]{2}(?![A-Za-z])|[°º](?=[À-ÿ°º])|[À-ÿ][°º½²±´]"
    return _cost(text, "[ß-ïñ-öø-ü]", "[À-ÏÑ-ÖØ-ÜšžœŠŽŒ§·×µ]", mistakes)


def _thai(text: str) -> float:
    mistakes = "(?<![ก-ฮ])[ัิ-ู็]|(?<![ก-ฮัิ-ู])[่-์]|(?<![ก-ฮ่-๋า])[ะาำ]|[เ-ไ](?![ก-ฮ])|[A-Za-z0-9][ก-ฮ]|[ก-๙][A-Za-z]"
    mistakes += "|[ก-์][๐-๙]|[๐-๙][ก-์]"
    return _cost(text, "[กขคงจชดตถทนบปพมยรลวสหอะัาำิีืุูเแโใไ่้์๐-๙]", "[ฉซญฎฏฐฑฒณธผฝฟภศษฬฮฆึ็๊๋ๆฯฤ]", mistakes)


def _cyrillic(text: str) -> float:
    mistakes = "[A-Za-z][А-я]|[А-я][A-Za-z]|[а-я][А-Я]|[А-Я]{2}[а-я]|[°±][А-я]|[бвгджзклмнпрстфхцчшщъь]{4}"
    return _cost(text, "[а-щы-я]", "[А-ЩЭ-ЯъёЁ№ії]", mistakes)


def _chinese(encoding: str, common: range, signs: range) -> Callable[[str], float]:
    """Both standards list their signs first, and then the characters in common use."""

    def cost(text: str) -> float:
        total = 7.0 * len(re.findall("[A-Za-z][一-龥]|[一-龥][a-z]", text))
        for character in re.sub("[\0-\x7f]", "", text):
            code = int.from_bytes(character.encode(encoding))
            is_common = code in common and (encoding != "gb18030" or code & 0xFF > 0xA0)
            total += 3 if character in _SIGNS else 7.6 if is_common else 9 if code in signs else 12.5
        return total

    return cost


_CODE_PAGES: dict[str, tuple[str, Callable[[str], float]]] = {
    "cp1252": ("Windows-1252", _western),
    "cp874": ("TIS-620", _thai),
    "gb18030": ("GBK", _chinese("gb18030", range(0xB0A1, 0xD7FA), range(0xA1A1, 0xA3FF))),
    "cp950": ("Big5", _chinese("cp950", range(0xA440, 0xC67F), range(0xA140, 0xA3C0))),
    "cp1251": ("Windows-1251", _cyrillic),
}


def likeliest(sample: bytes) -> tuple[str, str]:
    """The codec for these words, and the name that people know it by."""
    costs = {}
    for encoding, (_, cost) in _CODE_PAGES.items():
        with suppress(UnicodeError):
            costs[encoding] = cost(sample.decode(encoding))
    best = min(costs, key=costs.__getitem__, default=None)
    if best and costs[best] <= _IMPLAUSIBLE * sum(byte > 0x7F for byte in sample):
        return best, _CODE_PAGES[best][0]
    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_isolation=[*costs, "cp932", "cp949", "cp1250", "cp1253", "cp1254", "cp1256"]).best()
    if best := found.encoding if found else best:
        return best, best
    raise FormcalcError("is in an encoding that cannot be told; save it as UTF-8")
