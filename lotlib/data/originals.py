"""Finding the original benchmark files, which lotlib may not ship."""

import os
from pathlib import Path

from lotlib.errors import InputError


def cache_folder() -> Path:
    """Where lotlib keeps downloads and finished runs: LOTLIB_CACHE, else the user's cache."""
    if chosen := os.environ.get("LOTLIB_CACHE"):
        return Path(chosen).expanduser()
    import pooch

    return Path(pooch.os_cache("lotlib"))


def data_folder() -> Path:
    """Where the original files belong: LOTLIB_DATA, else inside the cache."""
    chosen = os.environ.get("LOTLIB_DATA")
    return Path(chosen).expanduser() if chosen else cache_folder() / "data"


def locate(folder: Path, *parts: str) -> Path | None:
    """The file or folder below `folder`, whatever the letter case of its path."""
    for part in "/".join(parts).split("/"):
        if (folder / part).exists():
            folder = folder / part
            continue
        entries = sorted(os.listdir(folder)) if folder.is_dir() else []
        match = next((entry for entry in entries if entry.lower() == part.lower()), None)
        if match is None:
            return None
        folder = folder / match
    return folder


def original(collection: str, *parts: str, has_look_alike: bool = True) -> Path:
    """One file or folder of a collection, such as `original("trigeiro", "F1.DAT")`."""
    root = data_folder()
    found = locate(root, collection, *parts)
    if found is None:
        raise InputError(
            f"the original {'/'.join([collection, *parts])} is not in {root}. Download it with "
            f"`lotlib fetch {collection}`, or set LOTLIB_DATA to a folder that has it"
            + (", or use the set's -synthetic look-alike" if has_look_alike else "")
        )
    return found
