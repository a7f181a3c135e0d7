"""The file format of Trigeiro, Thomas and McClain (1989)."""

import os
import re
from itertools import accumulate, takewhile
from pathlib import Path

import numpy as np

from lotlib.data.files.text import at
from lotlib.errors import InputError
from lotlib.instance import Instance

SOURCE = "Trigeiro, Thomas and McClain (1989)"
_COLUMNS = 15  # the originals print demand in blocks of this many products
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_ATTRIBUTES = ("unit_time", "holding_cost", "setup_time", "setup_cost")


def read_trigeiro(path: str | os.PathLike[str]) -> Instance:
    """Products and periods; an unused 1, or none; the capacity; a row a product; demand, a row a period."""
    path = Path(path)
    try:
        text = re.sub(r"[\x00\x1a]|^\xef\xbb\xbf", " ", path.read_text(encoding="latin-1"))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    words = text.split()
    numbers = [float(word) for word in takewhile(_NUMBER.fullmatch, words)]
    if len(numbers) < 4 or not all(size >= 1 and size.is_integer() for size in numbers[:2]):
        raise InputError(f"{path}: a Trigeiro file starts with its numbers of products and periods")
    count, horizon = int(numbers[0]), int(numbers[1])
    needed = 4 + count * (len(_ATTRIBUTES) + horizon)
    lengths = [len(line.split()) for line in text.splitlines() if line.strip()]
    if lengths[:3] == [2, 1, len(_ATTRIBUTES)] or lengths[:2] == [3, len(_ATTRIBUTES)]:
        needed -= 1
    if len(numbers) != needed:
        then = f", then {words[len(numbers)]!r:.20}" if len(words) > len(numbers) else ""
        raise InputError(
            f"{path}: {count} products and {horizon} periods take {needed} numbers; "
            f"the file has {len(numbers)}{then}"
        )
    head, attributes, printed = np.split(numbers, [-count * (len(_ATTRIBUTES) + horizon), -count * horizon])
    line_ends = [end - (needed - len(printed)) for end in accumulate(lengths) if end <= needed]
    with at(path):
        demand = _demand(printed, [end for end in line_ends if end > 0], count, horizon)
    products = [
        {"name": str(j + 1), "demand": demand[j], **dict(zip(_ATTRIBUTES, row, strict=True))}
        for j, row in enumerate(attributes.reshape(count, -1).tolist())
    ]
    try:
        return Instance(name=path.stem, source=SOURCE, capacity=[head[-1]] * horizon, products=products)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _demand(printed: np.ndarray, line_ends: list[int], count: int, horizon: int) -> np.ndarray:
    """A row a product. The lengths of the lines tell whether the products come in blocks or all at once."""
    lengths = np.diff([0, *line_ends]).tolist()
    width = min(lengths[0] if lengths else _COLUMNS, count)
    widths = [min(width, count - first) for first in range(0, count, width)]
    in_blocks = [size for size in widths for _ in range(horizon)]
    if lengths == in_blocks and len(set(widths)) == 1 < len(widths) and width != _COLUMNS:
        raise InputError(f"its lines of {width} demands may be blocks of products, or periods that wrap")
    if lengths == in_blocks:
        blocks = np.split(printed, np.cumsum(widths[:-1], dtype=int) * horizon)
        return np.hstack([block.reshape(horizon, -1) for block in blocks]).T
    if lengths == [horizon] * count:
        return printed.reshape(count, horizon)
    if lengths == widths * horizon or count <= _COLUMNS:
        return printed.reshape(horizon, count).T
    raise InputError(
        f"its demand must have a line a period, of all {count} products or of {_COLUMNS} at a time"
    )
