"""Labels: the thesis's notation for a problem and its formulation."""

from lotlib.labels.label import Formulation, Label, Utilisation
from lotlib.labels.matching import as_labelled, label_for, left_out
from lotlib.labels.parser import parse_label
from lotlib.labels.variant import Variant, split_variant

__all__ = [
    "Formulation",
    "Label",
    "Utilisation",
    "Variant",
    "as_labelled",
    "label_for",
    "left_out",
    "parse_label",
    "split_variant",
]
