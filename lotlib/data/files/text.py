"""From a path to bytes, text and JSON values."""

import codecs
import json
import locale
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from pathlib import Path
from typing import Any

from lotlib.errors import InputError

MOST_BYTES = 25_000_000

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp936", "cp949", "cp950"]
# Western text has no long runs of accented letters, and no symbols in the middle of a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[A-Za-z][³¹£¥¿¾¼¯][a-z]|\ufffd")


class ReadingWarning(UserWarning):
    """A file left something open, and the message says what was assumed."""


# What the present reading has remarked on so far, and whether it keeps its warnings to itself
_reading: ContextVar[tuple[dict[str, None], bool] | None] = ContextVar("reading", default=None)


@contextmanager
def remarks(quiet: bool = False) -> Iterator[dict[str, None]]:
    """Collect the notes and assumptions of a reading, each once. Within another, it adds to that one."""
    reading = ({}, True) if quiet else _reading.get() or ({}, False)
    token = _reading.set(reading)
    try:
        yield reading[0]
    finally:
        _reading.reset(token)


def note(message: str) -> None:
    """Something was skipped or converted, as the file itself asks. `lotlib show` lists these."""
    if reading := _reading.get():
        reading[0][message] = None


def assume(message: str) -> None:
    """The file left something open, so this is a warning too."""
    said, quiet = _reading.get() or ({}, False)
    if message not in said and not quiet:
        warnings.warn(message, ReadingWarning, stacklevel=2)
    note(message)


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put the place in front of any complaint about the input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    return within_limit(data)


def within_limit(data: bytes) -> bytes:
    if len(data) > MOST_BYTES:
        raise InputError(f"the file is beyond the size limit of {MOST_BYTES // 10**6} MB")
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        raise InputError(f"it is not {encoding} text ({error})") from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _unmarked_encoding(data: bytes) -> str:
    start = data[:4000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if b"\0" in data:
        raise InputError("it is not a text file; lotlib reads JSON, CSV, xlsx, xls and ods")
    text = data.decode("utf-8", errors="surrogateescape")
    stray = re.findall("[\udc80-\udcff]", text)
    if not stray:
        return "utf-8"
    if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * len(stray):
        line = text.count("\n", 0, text.index(stray[0])) + 1
        raise InputError(
            f"line {line} has a letter that is not UTF-8, unlike the rest; retype it or use --encoding"
        )
    cells = re.split(rb'[,;\t\r\n"]', data)
    words = list(islice((cell for cell in cells if not cell.isascii()), 1000))
    encoding = _code_page(b" ".join(words))
    assume(
        f"the file is not UTF-8; read as {encoding}, it says {words[0].decode(encoding, 'replace')!r:.40}. "
        "If that is wrong, name the encoding (--encoding) or save the file as UTF-8"
    )
    return encoding


def _code_page(sample: bytes) -> str:
    """This computer's own if it is a Windows one; else the Western one, unless that gives gibberish."""
    own = locale.getencoding().lower()
    if own in _OTHER_CODE_PAGES and "\ufffd" not in sample.decode(own, errors="replace"):
        return own
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def is_json(path: Path, data: bytes) -> bool:
    opening = data[:200].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    return path.suffix.lower() == ".json" or (opening[:1] == b"{" and path.suffix.lower() != ".csv")


def parse_json(text: str) -> Any:
    """NaN and Infinity pass here, so that validation can name the product that has them."""
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("not usable JSON: it is nested too deeply, or a number is too long") from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f" of {found['name']!r}" if "name" in found else ""
        raise InputError(f"the key {key!r}{owner} is a duplicate")
    return found
