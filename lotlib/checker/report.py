"""The checker's verdict."""

from dataclasses import dataclass, field

# Solvers meet their constraints to about this share of the quantities involved.
TOLERANCE = 1e-6


def number(value: float) -> str:
    """A quantity as a planner would write it."""
    return f"{value + 0.0:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value + 0.0:.3g}"


@dataclass(frozen=True)
class Report:
    """What `lotlib.check` finds.

    Attributes:
        violations: Each broken rule, in words.
        costs: The cost by part: setup, holding, and whichever others apply.
        stock: Each product's net stock at each period end. A backlog is negative.
    """

    violations: tuple[str, ...] = ()
    costs: dict[str, float] = field(default_factory=dict)
    stock: dict[str, tuple[float, ...]] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        """Whether the plan keeps every rule."""
        return not self.violations

    @property
    def cost(self) -> float | None:
        """The plan's cost, whether or not it keeps the rules. None if it could not be replayed."""
        return float(f"{sum(self.costs.values()):.12g}") if self.costs else None

    def __repr__(self) -> str:
        if self.ok:
            parts = ", ".join(f"{name} {number(value)}" for name, value in self.costs.items())
            return f"The plan keeps every rule and costs {number(self.cost or 0)} ({parts})."
        count = len(self.violations)
        return f"The plan breaks {count} rule{'s' * (count > 1)}:" + "".join(
            f"\n- {violation}" for violation in self.violations
        )
