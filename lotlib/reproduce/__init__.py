"""Running the notebooks and reporting on them: the back end of `lotlib reproduce`."""

from collections.abc import Iterable
from pathlib import Path

from lotlib.errors import InputError, did_you_mean

PROFILES = ("quick", "sample", "thesis")
# The variable that names the folder for a live profile's runs, which then stand in for the recording.
FRESH_RESULTS = "LOTLIB_RESULTS"


def require_profile(profile: str) -> None:
    if profile not in PROFILES:
        raise InputError(f"unknown profile {profile!r}; use {', '.join(PROFILES)}")


def full_name(text: str, known: Iterable[str]) -> str:
    """The notebook meant by `03-clsp-vs-clspl`, with or without `.ipynb`, by `03`, or by `clsp-vs-clspl`."""
    known = list(known)
    word = Path(str(text)).name.lower().removesuffix(".ipynb")
    for name in known:
        number, _, topic = name.lower().partition("-")
        if word in (name.lower(), topic) or word.zfill(2) == number:
            return name
    raise InputError(f"unknown notebook {text!r}{did_you_mean(word, known)}; there are {', '.join(known)}")
