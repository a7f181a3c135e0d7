"""Tests and notebooks under pytest write neither into figures/ nor into the user's cache."""

import tempfile
from pathlib import Path

import pytest

from lotlib.labels import Label
from lotlib.methods import prepare


def pytest_configure(config):
    scratch = tempfile.TemporaryDirectory(prefix="lotlib-")
    patch = pytest.MonkeyPatch()
    config.add_cleanup(scratch.cleanup)
    config.add_cleanup(patch.undo)
    patch.setenv("LOTLIB_FIGURES", str(Path(scratch.name, "figures")))
    patch.setenv("LOTLIB_CACHE", str(Path(scratch.name, "cache")))


def pytest_sessionstart(session):
    """Compile once, before any test or notebook starts its clock."""
    prepare("auto", Label("MLCLSP"))
