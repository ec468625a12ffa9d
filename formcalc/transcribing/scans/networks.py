"""The two networks that ship in rapidocr's wheel: one finds lines of text, and the other reads a line.

They are run directly, since rapidocr's own pipeline gives no likelihoods, and may try to download.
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

LINE_HEIGHT = 48  # pixels, as the reader takes a line
_TILE, _TILE_OVERLAP = 1152, 96  # the finder's memory grows with what it sees at once


class Frames(NamedTuple):
    """A line as the reader sees it, in steps from left to right."""

    characters: list[str]  # the likeliest at each step; empty where it sees none
    certainty: Column
    digits: Column  # at each step, the probability of each of 0 to 9


@cache
def _session(job: str) -> Any:
    # Otherwise it stores an identifier of the machine, and sends reports. It reads this as it is imported.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # for the builds that report through Windows
    package = find_spec("rapidocr")
    models = sorted(Path(package.origin).parent.glob(f"models/*_{job}_*.onnx")) if package and package.origin else []
    if not models:
        raise FormcalcError('the models of rapidocr are missing; install them with: pip install "formcalc[scan]"')
    options = onnxruntime.SessionOptions()
    threads = os.environ.get("OMP_NUM_THREADS", "")
    options.intra_op_num_threads = int(threads) if threads.isdecimal() else 1  # --jobs uses more cores, and better
    options.enable_cpu_mem_arena = False
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(str(models[-1]), options, providers=["CPUExecutionProvider"])


def _run(job: str, grey: Column) -> Column:
    tensor = np.repeat((grey.astype(np.float32) / 127.5 - 1)[None, None], 3, axis=1)
    output: Column = _session(job).run(None, {"x": tensor})[0][0]
    return output


def text_map(grey: Column) -> Column:
    """For each pixel, the probability that it is in the core of a line of text."""
    found = np.zeros(grey.shape, np.float32)
    for top in _starts(grey.shape[0]):
        for left in _starts(grey.shape[1]):
            tile = grey[top : top + _TILE, left : left + _TILE]
            if tile.min() < 160:
                height, width = tile.shape
                padded = np.pad(tile, ((0, -height % 32), (0, -width % 32)), constant_values=255)
                down, across = (_TILE_OVERLAP // 2 * bool(start) for start in (top, left))
                found[top + down : top + height, left + across : left + width] = _run("det", padded)[
                    0, down:height, across:width
                ]
    return found


def _starts(length: int) -> range:
    return range(0, max(length - _TILE_OVERLAP, 1), _TILE - _TILE_OVERLAP)


@cache
def _alphabet() -> tuple[list[str], list[int]]:
    characters = ["", *_session("rec").get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
    return characters, [characters.index(digit) for digit in "0123456789"]


def read_line(grey: Column, stretch: float = 1.0) -> Frames:
    width = min(max(round(grey.shape[1] * stretch * LINE_HEIGHT / grey.shape[0] / 8), 2) * 8, 4000)
    probabilities = _run("rec", cv2.resize(grey, (width, LINE_HEIGHT), interpolation=cv2.INTER_CUBIC))
    characters, digits = _alphabet()
    best = probabilities.argmax(axis=1)
    return Frames([characters[index] for index in best], probabilities.max(axis=1), probabilities[:, digits].copy())
