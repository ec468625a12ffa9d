"""The HTML templates of reports. Each marks its fixed words ⟦like this⟧, to be translated."""

import re
from pathlib import Path

from formcalc.catalog.translations import translated, translation_notice
from formcalc.core.phrases import LANGUAGE_TAGS

FIXED_WORDS = re.compile("⟦(.+?)⟧")


def template(path: Path, lang: str) -> str:
    page = FIXED_WORDS.sub(lambda words: translated(words[1], lang), path.read_text(encoding="utf-8"))
    notice = translation_notice(lang)
    page = page.replace("<!--NOTICE-->\n", notice and f'<p id="notice">{notice}</p>\n')
    return page.replace('<html lang="en">', f'<html lang="{LANGUAGE_TAGS[lang]}">')
