"""Labels: the thesis's notation for a problem and its formulation."""

from lotlib.labels.label import Formulation, Label, Utilisation
from lotlib.labels.matching import label_for
from lotlib.labels.parser import parse_label

__all__ = ["Formulation", "Label", "Utilisation", "label_for", "parse_label"]
