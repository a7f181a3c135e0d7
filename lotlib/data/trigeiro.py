"""The file format of Trigeiro, Thomas and McClain (1989)."""

import os
import re
from itertools import takewhile
from pathlib import Path

import numpy as np

from lotlib.errors import InputError
from lotlib.instance import Instance

SOURCE = "Trigeiro, Thomas and McClain (1989)"
_COLUMNS = 15  # demand is printed in blocks of this many products
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_ATTRIBUTES = ("unit_time", "holding_cost", "setup_time", "setup_cost")


def read_trigeiro(path: str | os.PathLike[str]) -> Instance:
    """Products and periods; an unused 1; the capacity; a row a product; demand, a row a period."""
    path = Path(path)
    try:
        words = re.sub(r"[\x00\x1a]", " ", path.read_text(encoding="latin-1")).split()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    numbers = [float(word) for word in takewhile(_NUMBER.fullmatch, words)]
    if len(numbers) < 4 or not all(size >= 1 and size.is_integer() for size in numbers[:2]):
        raise InputError(f"{path}: a Trigeiro file starts with its numbers of products and periods")
    count, horizon = int(numbers[0]), int(numbers[1])
    needed = 4 + count * (len(_ATTRIBUTES) + horizon)
    if len(numbers) != needed:
        then = f", then {words[len(numbers)]!r:.20}" if len(words) > len(numbers) else ""
        raise InputError(
            f"{path}: {count} products and {horizon} periods take {needed} numbers; "
            f"the file has {len(numbers)}{then}"
        )
    attributes, printed = np.split(np.array(numbers[4:]), [count * len(_ATTRIBUTES)])
    blocks = np.split(printed, range(_COLUMNS * horizon, len(printed), _COLUMNS * horizon))
    demand = np.hstack([block.reshape(horizon, -1) for block in blocks]).T
    products = [
        {"name": str(j + 1), "demand": demand[j], **dict(zip(_ATTRIBUTES, row, strict=True))}
        for j, row in enumerate(attributes.reshape(count, -1).tolist())
    ]
    try:
        return Instance(name=path.stem, source=SOURCE, capacity=[numbers[3]] * horizon, products=products)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
