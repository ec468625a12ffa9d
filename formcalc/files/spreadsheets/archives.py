"""What the readers of workbooks share: a limit on unpacking, and one error for any damage."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from formcalc import limits
from formcalc.errors import FormcalcError


@contextmanager
def reading(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (FormcalcError, MemoryError):
        raise
    except Exception as error:  # the libraries let almost any kind out of a damaged file
        raise FormcalcError(f"is not a sound {kind} workbook ({str(error)[:100] or type(error).__name__})") from None


def check_size(archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more than the size that a part declares.
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > limits.WORKBOOK_BYTES:
        raise FormcalcError(f"unpacks to more than the limit of {limits.WORKBOOK_BYTES // 2**20:,} MB for a workbook")
    if unpacked > limits.FREELY_PACKED_BYTES + limits.PACKING * sum(part.compress_size for part in archive.infolist()):
        raise FormcalcError(f"unpacks to more than the limit of {limits.PACKING} times its size")
