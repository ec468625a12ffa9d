"""The embedded fonts: which one has a character, and the glyphs that a text comes to."""

import io
import unicodedata
import zlib
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from threading import RLock
from typing import Any, Literal, NamedTuple

import uharfbuzz
from reportlab.pdfbase.ttfonts import TTFont, TTFontFile

from formcalc.errors import FormcalcError
from formcalc.files.ledger import note_input

Face = Literal["print", "bold", "italic", "entry", "entry-bold"]

# Fonts are shared by every document, and reportlab keeps a read position in each.
FONT_LOCK = RLock()

_SERIF = "fontpkg_cardo/files/Cardo-{}.ttf"
_MONO = "fontpkg_ibm_plex_mono/files/IBMPlexMono-{}.ttf"
_THAI = "fontpkg_sarabun/files/Sarabun-{}.ttf"
_CHINESE = "justmytype_intl_cjk/fonts/ofl/notosanssc/NotoSansSC[wght].ttf"
_KOREAN = "justmytype_intl_cjk/fonts/ofl/notosanskr/NotoSansKR[wght].ttf"
_FALLBACKS = (_THAI.format("Regular"), _SERIF.format("Regular"), _MONO.format("Regular"), _CHINESE, _KOREAN)
_FACES: dict[Face, tuple[str, ...]] = {
    "print": (_SERIF.format("Regular"), *_FALLBACKS),
    "bold": (_SERIF.format("Bold"), _THAI.format("SemiBold"), *_FALLBACKS),
    "italic": (_SERIF.format("Italic"), *_FALLBACKS),
    "entry": (_MONO.format("Regular"), *_FALLBACKS),
    "entry-bold": (_MONO.format("SemiBold"), _THAI.format("SemiBold"), *_FALLBACKS),
}
_CHINESE_BRACKETS = frozenset("「」")
# Ligatures and kerning would make characters share their boxes.
_FEATURES = {"kern": False, "liga": False, "clig": False}
_FIRST_PRIVATE = 0xF0000
_REGULAR_WEIGHT = 400


class Glyph(NamedTuple):
    """`code` stands for the glyph in its font. Lengths are in thousandths of the type size."""

    code: str
    advance: float
    right: float = 0
    up: float = 0


class Font(TTFont):  # type: ignore[misc]
    """A TrueType font whose shaped glyphs extract as the characters that they were made from."""

    def __init__(self, path: Path) -> None:
        content = path.read_bytes()
        note_input(path)
        super().__init__(f"{path.stem}-{zlib.crc32(content):08x}", str(path))
        self.characters = frozenset(chr(code) for code, glyph in self.face.charToGlyph.items() if glyph)
        self._shaper = uharfbuzz.Font(uharfbuzz.Face(content))
        self._scale = 1000 / self._shaper.face.upem
        self._codes: dict[tuple[int, str], str] = {}
        self._meanings: dict[int, str] = {}
        if any(axis.tag == "wght" and axis.default_value < _REGULAR_WEIGHT for axis in self._shaper.face.axis_infos):
            self._take_regular_weight()

    def _take_regular_weight(self) -> None:
        """reportlab would embed a variable font at its default weight, which in Noto's is a hairline."""
        self._shaper.set_variations({"wght": _REGULAR_WEIGHT})
        advance = self._shaper.get_glyph_h_advance
        self.face.charWidths = {code: self._scale * advance(glyph) for code, glyph in self.face.charToGlyph.items()}
        self.face.name = self.face.name.replace(b"Thin", b"Regular")
        self.face.makeSubset = self._regular_subset

    def _regular_subset(self, codes: list[int]) -> bytes:
        wanted = uharfbuzz.SubsetInput()
        wanted.flags = uharfbuzz.SubsetFlags.RETAIN_GIDS
        wanted.glyph_set.update([self.face.charToGlyph.get(code, 0) for code in codes])
        wanted.unicode_set.add(ord("A"))  # reportlab refuses a font that has no characters
        wanted.pin_axis_location(self._shaper.face, "wght", _REGULAR_WEIGHT)
        regular = TTFontFile(io.BytesIO(uharfbuzz.subset(self._shaper.face, wanted).blob.data))
        regular.charToGlyph = self.face.charToGlyph
        return bytes(regular.makeSubset(codes))

    def width_of(self, code: str) -> float:
        return float(self.face.charWidths[ord(code)])

    def shape(self, text: str) -> list[Glyph]:
        if text.isascii():
            return [Glyph(character, self.width_of(character)) for character in text]
        buffer = uharfbuzz.Buffer()
        buffer.add_codepoints([ord(character) for character in text])
        buffer.guess_segment_properties()
        uharfbuzz.shape(self._shaper, buffer, _FEATURES)
        clusters = [0 if buffer.direction == "rtl" else info.cluster for info in buffer.glyph_infos]
        glyphs = []
        for info, place, meaning in zip(
            buffer.glyph_infos, buffer.glyph_positions, _shared_out(text, clusters), strict=True
        ):
            lengths = (self._scale * length for length in (place.x_advance, place.x_offset, place.y_offset))
            glyphs.append(Glyph(self._code(info.codepoint, meaning), *lengths))
        return glyphs

    def _code(self, glyph: int, meaning: str) -> str:
        # reportlab would turn a no-break space into a plain one.
        if len(meaning) == 1 and meaning != "\xa0" and self.face.charToGlyph.get(ord(meaning)) == glyph:
            return meaning
        with FONT_LOCK:
            if (glyph, meaning) not in self._codes:
                code = _FIRST_PRIVATE + len(self._codes)
                self.face.charToGlyph[code] = glyph
                self.face.charWidths[code] = self._scale * self._shaper.get_glyph_h_advance(glyph)
                self._codes[glyph, meaning], self._meanings[code] = chr(code), meaning
            return self._codes[glyph, meaning]

    def addObjects(self, doc: Any) -> None:
        """Embed the font as reportlab does, but with our own map from glyphs to text."""
        subsets = {self.getSubsetInternalName(n, doc)[1:]: codes for n, codes in enumerate(self.state[doc].subsets)}
        with FONT_LOCK:
            super().addObjects(doc)
        for name, codes in subsets.items():
            meanings = [self._meanings.get(code, chr(code)) for code in codes]
            doc.idToObject[doc.idToObject[name].ToUnicode.name].content = _unicode_map(meanings)


def _shared_out(text: str, clusters: list[int]) -> list[str]:
    """The characters that each glyph stands for: in a cluster one each, and the rest for the last."""
    meanings, at = [], 0
    for cluster, following in zip(clusters, [*clusters[1:], len(text)], strict=True):
        if following != cluster:
            end = following
        else:
            end = min(at + 1, next((later for later in clusters if later > cluster), len(text)))
        meanings.append(text[at:end])
        at = end
    return meanings


def _unicode_map(meanings: list[str]) -> str:
    pairs = [f"<{code:02X}> <{text.encode('utf-16-be').hex()}>\n" for code, text in enumerate(meanings) if text != "\0"]
    hundreds = (pairs[start : start + 100] for start in range(0, len(pairs), 100))
    return (
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
        "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n1 begincodespacerange\n<00> <FF>\nendcodespacerange\n"
        + "".join(f"{len(hundred)} beginbfchar\n{''.join(hundred)}endbfchar\n" for hundred in hundreds)
        + "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend"
    )


def _file(name: str) -> Path:
    package, _, path = name.partition("/")
    return Path(str(files(package) / path))


def web_font(stem: str) -> Path | None:
    """The file of one of our fonts, such as Cardo-Bold, for a browser."""
    names = (name for face in _FACES.values() for name in face)
    return next((_file(name) for name in names if Path(name).stem.partition("[")[0] == stem), None)


@cache
def _packaged(name: str) -> Font:
    return Font(_file(name))


@lru_cache(maxsize=16)
def _supplied(path: Path, modified: int) -> Font:
    return Font(path)


def _open_supplied(name: str) -> Font:
    try:
        return _supplied(Path(name).resolve(), Path(name).stat().st_mtime_ns)
    except OSError as error:
        raise FormcalcError(f"the font cannot be read: {error.strerror}", source=name) from None
    except Exception as error:  # reportlab's parser fails in many ways on what is no font
        cause = "has PostScript outlines" if "postscript" in str(error).lower() else "is no font that can be embedded"
        raise FormcalcError(f"this {cause}; --font takes a TrueType file (.ttf or .ttc)", source=name) from None


class Fonts:
    """Our fonts, each opened when first needed, and after them those that the user supplies."""

    def __init__(self, supplied: Iterable[str] | str = ()) -> None:
        names = [supplied] if isinstance(supplied, str | Path) else supplied
        self._supplied = [_open_supplied(str(name)) for name in names]

    def having(self, characters: str, face: Face) -> Font | None:
        """The first font of the face that has all these characters."""
        # Cardo has Chinese brackets too, but narrow ones.
        for name in (_CHINESE,) if characters in _CHINESE_BRACKETS else _FACES[face]:
            with FONT_LOCK:
                font = _packaged(name)
            if font.characters.issuperset(characters):
                return font
        return next((font for font in self._supplied if font.characters.issuperset(characters)), None)

    def runs(self, text: str, face: Face) -> list[tuple[Font, str]]:
        """The text in pieces that one font can set. Raises FormcalcError for a character that none has."""
        runs: list[tuple[Font, str]] = []
        for letter in letters(text):
            # A space stays with a supplied font, so that a right-to-left name keeps its order.
            stays = letter == " " and runs and runs[-1][0] in self._supplied and " " in runs[-1][0].characters
            whole = runs[-1][0] if stays else self.having(letter, face)
            for piece in [letter] if whole else letter:
                font = whole or self.having(piece, face)
                if font is None or unicodedata.category(piece[0]) == "Cc":
                    name = f"U+{ord(piece[0]):04X} {unicodedata.name(piece[0], '')}".strip()
                    raise FormcalcError(f"no font has the character {piece!r} ({name}); supply one with --font")
                if runs and runs[-1][0] is font:
                    runs[-1] = font, runs[-1][1] + piece
                else:
                    runs.append((font, piece))
        return runs


def letters(text: str) -> list[str]:
    """The characters, each with the marks that sit on it."""
    found: list[str] = []
    for character in text:
        if found and (character == "ำ" or unicodedata.category(character).startswith("M")):
            found[-1] += character
        else:
            found.append(character)
    return found
