"""The entries from which a folder's hand was learnt, kept in a hidden file there for its next pages."""

import hashlib
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from formcalc.errors import FormcalcError
from formcalc.files.atomic import atomic_write
from formcalc.files.source import warn
from formcalc.transcribing.scans.hands import Example
from formcalc.transcribing.scans.networks import last_layer, reader_name

NAME = ".formcalc-hand.npz"
_MOST = 400  # the latest entries


def kept_examples(folder: Path) -> list[Example]:
    """None if there is no such file, or another reader made it. One that is damaged gets a warning."""
    path = folder / NAME
    try:
        if not path.is_file() or path.is_symlink():
            return []
        with np.load(path, allow_pickle=False) as kept:
            if str(kept["reader"]) != reader_name():
                return []
            frames = np.split(kept["frames"].astype(np.float32), np.cumsum(kept["counts"])[:-1])
            examples = [
                Example(own[:, :-1], own[:, -1], str(digits))
                for own, digits in zip(frames, kept["digits"], strict=True)
            ]
        if all(one.digits.isdecimal() and one.features.shape[1] == len(last_layer().weights) for one in examples):
            return examples
    except (OSError, ValueError, LookupError, EOFError, zipfile.BadZipFile):
        pass
    warn(str(path), "is damaged, so the hand that was learnt there is not used")
    return []


def keep_examples(folder: Path, examples: Sequence[Example]) -> None:
    """Beside those that are there. A folder that cannot be written in keeps nothing."""
    before = kept_examples(folder)
    kept = distinct([*before, *examples])[-_MOST:]
    if {identity(one) for one in kept} == {identity(one) for one in before}:
        return
    with suppress(FormcalcError), atomic_write(folder / NAME) as stream:
        np.savez_compressed(
            stream,
            reader=reader_name(),
            frames=np.vstack([np.column_stack(one[:2]) for one in kept]).astype(np.float16),
            counts=[len(one.rivals) for one in kept],
            digits=[one.digits for one in kept],
        )


def identity(example: Example) -> bytes:
    return hashlib.sha256(example.features.astype(np.float16).tobytes() + example.digits.encode()).digest()


def distinct(examples: Sequence[Example]) -> list[Example]:
    return list({identity(one): one for one in examples}.values())
