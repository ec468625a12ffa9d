"""Writing a file whole or not at all, and never over an input."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from formcalc.errors import FormcalcError


@contextmanager
def atomic_write(path: str | os.PathLike[str], inputs: Iterable[str] = ()) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` only if the block ends well."""
    target = Path(path).resolve()
    if target.exists() and any(Path(other).is_file() and target.samefile(other) for other in inputs):
        raise FormcalcError("this is an input, and is never written over", source=str(path))
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        with partial.open("xb") as stream:
            yield stream
        partial.replace(target)
    except OSError as error:
        raise FormcalcError(f"cannot be written: {error.strerror}", source=str(path)) from None
    finally:
        partial.unlink(missing_ok=True)
