"""The exercise sheets: each class draws a student's data from a seed and checks the answers."""

from lotlib.classroom.by_hand import ByHand
from lotlib.classroom.modelling import CarryOver, FirstModel
from lotlib.classroom.printed import PrintedFault
from lotlib.classroom.reactor import Reactor
from lotlib.classroom.sheet import Feedback
from lotlib.classroom.single_item import SingleItem
from lotlib.classroom.tightening import Tightening

__all__ = [
    "ByHand",
    "CarryOver",
    "Feedback",
    "FirstModel",
    "PrintedFault",
    "Reactor",
    "SingleItem",
    "Tightening",
]
