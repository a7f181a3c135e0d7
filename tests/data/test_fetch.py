"""The mirrors are played by a server on loopback, with made-up files."""

import hashlib
import io
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from types import SimpleNamespace

import pytest

from lotlib import load
from lotlib.cli import main
from lotlib.data import fetch, names

FILES = {"F1.DAT": b"1 2 1 50 1 2 3 4 5 6", "deep/X1.DAT": b"another file"}


@pytest.fixture
def site(tmp_path, monkeypatch):
    served, requests = tmp_path / "served", []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    def publish(position, members, collection="trigeiro"):
        mirror = fetch.COLLECTIONS[collection].mirrors[position]
        path = served / mirror.repository / "archive" / f"{mirror.commit}.zip"
        path.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return path

    lines = (f"{hashlib.sha256(content).hexdigest()[:16]} {name}\n" for name, content in FILES.items())
    (tmp_path / "trigeiro.txt").write_text("".join(lines))
    monkeypatch.setattr(fetch, "CHECKSUMS", tmp_path)
    monkeypatch.delenv("LOTLIB_DATA", raising=False)
    monkeypatch.setenv("LOTLIB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    publish(0, {"repo/data/f1.dat": FILES["F1.DAT"], "repo/main.py": b"unwanted"})
    publish(1, {"repo/data/X1.DAT": FILES["deep/X1.DAT"]})
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=served)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}"
        folder = tmp_path / "cache/data/trigeiro"
        yield SimpleNamespace(
            fetch=lambda *words: main(["fetch", "--host", host, *(words or ["trigeiro"])]),
            stored=lambda: {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*")},
            publish=publish,
            requests=requests,
            folder=folder,
        )
        server.shutdown()


def test_fetch_stores_the_listed_files_once(site, capsys):
    assert site.fetch("trigeiro", "--check") == 1
    assert site.fetch() == 0
    assert "100%" in capsys.readouterr().err
    assert site.stored() == FILES
    assert load("TT1/F1").capacity == (50, 50)
    assert site.fetch() == site.fetch("trigeiro", "--check") == 0
    assert len(site.requests) == 2


def test_files_are_taken_from_an_archive_within_the_archive(site, tmp_path):
    content, inner = b"2 1  0 1  10  0  0", io.BytesIO()
    with zipfile.ZipFile(inner, "w") as archive:
        archive.writestr("instances/pigment15a.psp", content)
    site.publish(0, {"repo/Problems/prob058/data/pspInstances.zip": inner.getvalue()}, "csplib-058")
    (tmp_path / "csplib-058.txt").write_text(f"{fetch.checksum(content)} pigment15a.psp\n")
    assert site.fetch("csplib-058") == 0
    assert load("PSP/pigment15a").products[0].demand == (0, 1)


def test_a_damaged_file_is_replaced(site):
    site.fetch()
    (site.folder / "F1.DAT").write_bytes(b"1 2")
    assert site.fetch() == 0
    assert site.stored() == FILES


def test_a_changed_file_is_refused(site, capsys):
    site.publish(0, {"repo/data/F1.DAT": b"1 2 1 50 1 2 3 4 5 7"})
    assert site.fetch() == 1
    assert "F1.DAT: the mirror has no file with the right checksum" in capsys.readouterr().err
    assert list(site.stored()) == ["deep/X1.DAT"]


@pytest.mark.parametrize("fault", ["gone", "cut short"])
def test_a_failed_mirror_does_not_stop_the_next(site, fault, capsys):
    archive = site.publish(0, FILES)
    archive.unlink() if fault == "gone" else archive.write_bytes(archive.read_bytes()[:60])
    assert site.fetch() == 1
    assert "cannot download" in capsys.readouterr().err
    assert list(site.stored()) == ["deep/X1.DAT"]


def test_an_unknown_collection_is_bad_input(site, capsys):
    assert site.fetch("trigeiro", "trigero") == 2
    assert "did you mean 'trigeiro'" in capsys.readouterr().err
    assert site.requests == []


def test_the_list_has_every_file_that_tt_needs():
    needed = {f"{name[4:]}.DAT" for k in range(1, 10) for name in names(f"TT{k}")}
    assert set(fetch.listed("trigeiro")) == needed


@pytest.mark.original
@pytest.mark.parametrize("collection", fetch.COLLECTIONS)
def test_the_originals_match_their_checksums(collection):
    assert fetch.missing(collection) == {}
