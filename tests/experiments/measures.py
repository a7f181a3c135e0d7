"""Measures that misbehave on cue. Workers import them from here."""

import os
import signal
from pathlib import Path


def process(result):
    return {"pid": os.getpid(), "made": result.plan.output(result.instance)}


def die_under_plsp(result):
    if result.label.startswith("PLSP"):
        os._exit(1)
    return {}


def die_once(result):
    """The instance's source names a file that marks the death."""
    marker = Path(result.instance.source)
    if result.label.startswith("PLSP") and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return {}
