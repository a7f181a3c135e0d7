"""Instances and plans in the files that people keep: JSON, CSV, workbooks, and DataFrames."""

from lotlib.data.files.instances import instance_to_frame, read_instance, write_instance
from lotlib.data.files.plans import read_plan, write_plan
from lotlib.data.files.text import ReadingWarning
from lotlib.data.files.writing import FORMATS

__all__ = [
    "FORMATS",
    "ReadingWarning",
    "instance_to_frame",
    "read_instance",
    "read_plan",
    "write_instance",
    "write_plan",
]
