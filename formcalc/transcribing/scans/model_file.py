"""Taking the last layer off an ONNX model. The `onnx` package would do it, and takes a second to load.

The file is a protocol buffer: fields in a row, each with a number, and each either a number or a string of bytes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from formcalc.transcribing.many_values import Column

# The fields' numbers, from onnx.proto.
_GRAPH, _METADATA = 7, 14  # of a model
_NODE, _INITIALIZER, _OUTPUT = 1, 5, 12  # of a graph
_INPUT, _OPERATION = 1, 4  # of a node
_NAME, _RAW_DATA = 8, 9  # of a tensor
_FLOAT_TENSOR = b"\x12\x04\x0a\x02\x08\x01"  # an output's type


class Parted(NamedTuple):
    body: bytes  # a model that ends at the features
    weights: Column  # of the last layer, with its biases as the last row
    metadata: dict[str, str]


class _Field(NamedTuple):
    number: int
    value: memoryview
    whole: memoryview


def without_last_layer(model: bytes) -> Parted:
    """That layer is a MatMul and an Add, with only a softmax after them."""
    top = list(_fields(memoryview(model)))
    graph = list(_fields(next(one.value for one in top if one.number == _GRAPH)))
    nodes = [one for one in graph if one.number == _NODE]
    last = max(place for place, node in enumerate(nodes) if _strings(node, _OPERATION) == ["MatMul"])
    (features, weights), bias = _strings(nodes[last], _INPUT), _strings(nodes[last + 1], _INPUT)[1]
    tensors = {_strings(one, _NAME)[0]: one for one in graph if one.number == _INITIALIZER}
    matrix, biases = (
        np.frombuffer(next(one.value for one in _fields(tensors.pop(name).value) if one.number == _RAW_DATA), "<f4")
        for name in (weights, bias)
    )
    kept = [
        *nodes[:last],
        *tensors.values(),
        *(one for one in graph if one.number not in (_NODE, _INITIALIZER, _OUTPUT)),
    ]
    output = _field(_OUTPUT, _field(1, features.encode()) + _FLOAT_TENSOR)
    body = b"".join(
        [
            *(one.whole for one in top if one.number != _GRAPH),
            _field(_GRAPH, b"".join([*(one.whole for one in kept), output])),
        ]
    )
    metadata = {_strings(one, 1)[0]: _strings(one, 2)[0] for one in top if one.number == _METADATA}
    return Parted(body, np.vstack((matrix.reshape(-1, len(biases)), biases)), metadata)


def _fields(message: memoryview) -> Iterator[_Field]:
    at = 0
    while at < len(message):
        tag, start = _varint(message, at)
        size, after = _varint(message, start) if tag & 7 in (0, 2) else (0, start)
        end = after + {0: 0, 1: 8, 2: size, 5: 4}[tag & 7]
        yield _Field(tag >> 3, message[after:end], message[at:end])
        at = end


def _strings(message: _Field, number: int) -> list[str]:
    return [str(one.value, "utf-8") for one in _fields(message.value) if one.number == number]


def _varint(message: memoryview, at: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first. Returns it, and where it ends."""
    value = shift = 0
    while message[at] > 127:
        value, shift, at = value | (message[at] & 127) << shift, shift + 7, at + 1
    return value | message[at] << shift, at + 1


def _field(number: int, value: bytes) -> bytes:
    size = [len(value) >> shift & 127 | 128 for shift in range(0, len(value).bit_length(), 7)]
    return bytes([number << 3 | 2, *size[:-1], size[-1] & 127]) + value
