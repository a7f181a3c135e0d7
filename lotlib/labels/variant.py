"""A user's own formulation: a label's blocks, with some added and some left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lotlib.errors import InputError
from lotlib.labels.parser import parse_label

Block = Callable[[Any, Any], None]  # takes the model and its setting


@dataclass(frozen=True)
class Variant:
    """A formulation of your own. It goes wherever a label goes in `build`, `solve` and `experiment`.

    It is solved as one MIP, and its plans are checked against the label's problem. Status and bound are its
    model's, as for any model that you have changed.

    Args:
        name: What an experiment shows in its `label` column.
        label: The problem, and the formulation to start from.
        add: Functions `block(model, setting)` that add constraints or variables. They come last, but one that
            has the name of a block in `without` takes that block's place.
        without: Blocks to leave out, as functions or by the names that `lotlib.models.blocks` prints.
    """

    name: str
    label: str
    add: Sequence[Block] = ()
    without: Sequence[Block | str] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a Variant needs a name, got {self.name!r}")
        parse_label(self.label)
        for field, takes_names in (("add", False), ("without", True)):
            blocks = getattr(self, field)
            if not isinstance(blocks, list | tuple):
                raise InputError(f"variant {self.name!r}: {field} must be a list of blocks, got {blocks!r}")
            for block in blocks:
                if not (callable(block) or (takes_names and isinstance(block, str))):
                    raise InputError(
                        f"variant {self.name!r}: {field} takes functions block(model, setting), got {block!r}"
                    )
            object.__setattr__(self, field, tuple(blocks))

    def require_mip(self, method: str) -> None:
        """Refuse a method that would not read the blocks.

        Args:
            method: The method's name.
        """
        if method.lower() not in ("auto", "mip"):
            raise InputError(f"variant {self.name!r} is solved as a MIP, not by the method {method}")

    def __str__(self) -> str:
        return self.name


def split_variant(label: str | Variant | None) -> tuple[str | None, Variant | None]:
    """The label proper, and the variant if there is one."""
    return (label.label, label) if isinstance(label, Variant) else (label, None)
