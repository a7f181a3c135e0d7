"""Instances by name or from a file."""

from lotlib.data.catalogue import load, names, test_sets
from lotlib.data.factors import Factors, factors
from lotlib.data.sampling import sample

__all__ = ["Factors", "factors", "load", "names", "sample", "test_sets"]
