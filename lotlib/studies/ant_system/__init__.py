"""The ant system of Summerauer (2008), and all multi-level methods side by side."""

from lotlib.studies.ant_system.design import design

NOTEBOOK = "13-multi-level-ant-system"

__all__ = ["claims", "design"]


def claims() -> list:
    return []
