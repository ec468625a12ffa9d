"""The two networks that ship in rapidocr's wheel: one finds lines of text, and the other reads a line.

They are run directly, since rapidocr's own pipeline gives no likelihoods, and may try to download. The reader's last
layer is taken off and worked here, so that it can be refitted to a writer.
"""

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np

from formcalc.errors import FormcalcError
from formcalc.transcribing.many_values import Column
from formcalc.transcribing.scans.model_file import without_last_layer

LINE_HEIGHT, FRAME_WIDTH = 48, 8  # pixels, as the reader takes a line
_TILE, _TILE_OVERLAP = 1152, 96  # the finder's memory grows with what it sees at once
_CHINESE = 0x2E80  # from here on are nine tenths of the reader's characters


class LastLayer(NamedTuple):
    """It takes a frame's features, the last of which is 1, to a logit for each character."""

    characters: list[str]  # the first is the blank, and the next ten are the digits
    weights: Column
    common: int  # how many come before the Chinese ones


def _model_path(job: str) -> Path:
    package = find_spec("rapidocr")
    models = sorted(Path(package.origin).parent.glob(f"models/*_{job}_*.onnx")) if package and package.origin else []
    if not models:
        raise FormcalcError('the models of rapidocr are missing; install them with: pip install "formcalc[scan]"')
    return models[-1]


def reader_name() -> str:
    return _model_path("rec").stem


def _session(model: str | bytes) -> Any:
    # Otherwise it stores an identifier of the machine, and sends reports. It reads this as it is imported.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # for the builds that report through Windows
    options = onnxruntime.SessionOptions()
    threads = os.environ.get("OMP_NUM_THREADS", "")
    options.intra_op_num_threads = int(threads) if threads.isdecimal() else 1  # --jobs uses more cores, and better
    options.enable_mem_pattern = False  # no two lines are of one width
    options.enable_cpu_mem_arena = False  # it would keep the most that any page has needed
    options.log_severity_level = 3
    cv2.setNumThreads(options.intra_op_num_threads)
    return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])


@cache
def _finder() -> Any:
    return _session(str(_model_path("det")))


@cache
def _reader() -> tuple[Any, LastLayer]:
    body, weights, metadata = without_last_layer(_model_path("rec").read_bytes())
    characters = ["", *metadata["character"].splitlines(), " "]
    order = sorted(
        range(len(characters)),
        key=lambda at: (characters[at] not in "0123456789", characters[at] >= chr(_CHINESE), characters[at]),
    )
    layer = LastLayer(
        [characters[at] for at in order],
        np.ascontiguousarray(weights[:, order]),
        sum(one < chr(_CHINESE) for one in characters),
    )
    return _session(body), layer


def last_layer() -> LastLayer:
    return _reader()[1]


def _run(session: Any, grey: Column) -> Column:
    tensor = np.repeat((grey.astype(np.float32) / 127.5 - 1)[None, None], 3, axis=1)
    output: Column = session.run(None, {"x": tensor})[0][0]
    return output


def text_map(grey: Column) -> Column:
    """For each pixel, the probability that it is in the core of a line of text."""
    found = np.zeros(grey.shape, np.float32)
    for top in _starts(grey.shape[0]):
        for left in _starts(grey.shape[1]):
            tile = grey[top : top + _TILE, left : left + _TILE]
            if tile.min() < 200:
                height, width = tile.shape
                padded = np.pad(tile, ((0, -height % 32), (0, -width % 32)), constant_values=255)
                down, across = (_TILE_OVERLAP // 2 * bool(start) for start in (top, left))
                seen = _run(_finder(), padded)[0, down:height, across:width]
                found[top + down : top + height, left + across : left + width] = seen
    return found


def _starts(length: int) -> range:
    return range(0, max(length - _TILE_OVERLAP, 1), _TILE - _TILE_OVERLAP)


def line_features(line: Column) -> Column:
    """A line as the reader sees it: a row of features for each frame, from left to right."""
    features = _run(_reader()[0], line)
    return np.hstack((features, np.ones((len(features), 1), np.float32)))
