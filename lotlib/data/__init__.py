"""Instances by name or from a file."""

import json
import os
from pathlib import Path

from lotlib.instance import Instance
from lotlib.paths import INSTANCES


def load(source: str | os.PathLike[str]) -> Instance:
    shipped = INSTANCES / f"{source}.json"
    return Instance.from_dict(json.loads((shipped if shipped.is_file() else Path(source)).read_text()))
