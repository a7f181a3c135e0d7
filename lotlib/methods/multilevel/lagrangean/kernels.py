"""The compiled entry points of this package."""

from lotlib.compiling import Kernels

KERNELS = Kernels(__package__)
