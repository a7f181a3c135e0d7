"""Downloading the original benchmark files from pinned public mirrors."""

import hashlib
import io
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lotlib.data.originals import data_folder, locate
from lotlib.errors import InputError, did_you_mean
from lotlib.files import replacing

HOST = "https://github.com"
# One line a file: the first 16 digits of its SHA-256, then its path within the collection.
CHECKSUMS = Path(__file__).with_name("checksums")
_LARGEST_FILE = 2**20
_TIMEOUT = 30


class FetchError(RuntimeError):
    """A mirror is out of reach, or does not hold what it should."""


@dataclass(frozen=True)
class Mirror:
    repository: str
    commit: str
    inner_archive: str | None = None  # where the repository keeps the files zipped

    def url(self, host: str) -> str:
        return f"{host.rstrip('/')}/{self.repository}/archive/{self.commit}.zip"


@dataclass(frozen=True)
class Collection:
    credit: str
    mirrors: tuple[Mirror, ...]


_MULTI_LEVEL = Mirror("MichaelSimois/mlclsplb_eerm", "e77331b8e8eb93db6dbbd749180afa714e7a8d01")
COLLECTIONS = {
    "trigeiro": Collection(
        "Trigeiro, Thomas and McClain (1989)",
        (
            Mirror("gsamaro/mestrado-evangelista", "7dc5d41787444f80867cfcd7c902fd23afdad879"),
            Mirror("sabrina-faria/breaking-simmetry-lotsizing", "17f665fc4b9f1ed2b025c1b3cc74b683e3e1d1d0"),
        ),
    ),
    "tempelmeier-derstroff": Collection(
        "Tempelmeier and Derstroff (1996)",
        (Mirror("Simon-Thevenin/StochasticMRP", "fe433986d22a4126769b9d3ae25c6ace11b8c1c4"),),
    ),
    "tempelmeier-buschkuehl": Collection("Tempelmeier and Buschkuehl", (_MULTI_LEVEL,)),
    "stadtler-b-plus-prn": Collection("Stadtler and Suerie (2000)", (_MULTI_LEVEL,)),
    "stadtler-converted": Collection(
        "Stadtler and Suerie (2000), converted by the mirror's owner",
        (Mirror("ZhuangHaoCheng/MLCLSPSB_Instance", "9d45389449e08a1b5249ef838e03e735cc0eb4ca"),),
    ),
    "csplib-058": Collection(
        "Houndji, Schaus, Wolsey and Deville (CSPLib problem 58)",
        (Mirror("csplib/csplib", "2b13c5922cab57759eb36dbecd6e5d0145659531", "pspInstances.zip"),),
    ),
    "james-almada-lobo": Collection(
        "James and Almada-Lobo (2011)",
        (Mirror("eyupensarisik/GLSP", "b82a6c068b637edbdba5b4ef525972e116846470"),),
    ),
}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def listed(collection: str) -> dict[str, str]:
    """Path -> checksum for every file of the collection."""
    if collection not in COLLECTIONS:
        hint = did_you_mean(collection, COLLECTIONS)
        raise InputError(f"unknown collection {collection!r}{hint}; there are {', '.join(COLLECTIONS)}")
    lines = (CHECKSUMS / f"{collection}.txt").read_text(encoding="utf-8").splitlines()
    return {path: digest for digest, _, path in (line.partition(" ") for line in lines)}


def missing(collection: str) -> dict[str, str]:
    """Those of the listed files that are absent or damaged."""
    root = data_folder()

    def is_sound(path: str, digest: str) -> bool:
        found = locate(root, collection, path)
        return found is not None and found.is_file() and checksum(found.read_bytes()) == digest

    return {path: digest for path, digest in listed(collection).items() if not is_sound(path, digest)}


def fetch(collection: str, host: str = HOST, progress: bool = True) -> int:
    """Download what is missing, and return how many files that was.

    GitHub does not promise the bytes of an archive, so each file is picked from it by its own checksum.
    """
    wanted = missing(collection)
    count = len(wanted)
    failures = []
    for mirror in COLLECTIONS[collection].mirrors:
        try:
            if wanted:
                wanted = _take(_members(mirror, host, progress), collection, wanted)
        except FetchError as error:
            failures.append(str(error))
    if wanted:
        cause = "; ".join(failures) or "the mirror has no file with the right checksum"
        raise FetchError(f"{len(wanted)} files are still missing, such as {next(iter(wanted))}: {cause}")
    return count


def _take(members: Iterator[bytes], collection: str, wanted: dict[str, str]) -> dict[str, str]:
    """Store the wanted files that the archive has, and return the rest."""
    root, digests = data_folder(), set(wanted.values())
    found = {digest: body for body in members if (digest := checksum(body)) in digests}
    for path, digest in wanted.items():
        if digest in found:
            target = locate(root, collection, path) or root / collection / path
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(f"cannot make the folder {target.parent}: {error.strerror}") from None
            with replacing(target) as scratch:
                scratch.write_bytes(found[digest])
    return {path: digest for path, digest in wanted.items() if digest not in found}


def _members(mirror: Mirror, host: str, progress: bool) -> Iterator[bytes]:
    import pooch

    url = mirror.url(host)
    download = pooch.HTTPDownloader(progressbar=progress, chunk_size=2**16, timeout=_TIMEOUT)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "archive.zip"
        try:
            download(url, str(path), None)
            yield from _unpacked(path, mirror.inner_archive)
        except (OSError, zipfile.BadZipFile, zlib.error) as error:
            raise FetchError(f"cannot download {url} ({type(error).__name__}: {error!s:.120})") from None


def _unpacked(source: Path | io.BytesIO, inner_archive: str | None = None) -> Iterator[bytes]:
    with zipfile.ZipFile(source) as archive:
        for member in archive.infolist():
            if member.filename.rpartition("/")[2] == inner_archive and member.file_size <= 32 * _LARGEST_FILE:
                yield from _unpacked(io.BytesIO(archive.read(member)))
            elif member.file_size <= _LARGEST_FILE:
                yield archive.read(member)
