"""A parsed label. Base and rules say which problem is solved; the formulation says how it is written."""

from dataclasses import dataclass, replace

SINGLE_MACHINE = ("CLSP", "DLSP", "CSLP", "PLSP", "CLSPL", "CLSD", "GLSP")
MULTI_LEVEL = ("MLCLSP", "MLCLSPL")
SEARCHED = ("CLSP", "CLSPL", "CLSD", "PLSP", *MULTI_LEVEL, "SHOP")
BASES = (*SINGLE_MACHINE, *MULTI_LEVEL, "PLANT", "SHOP")


@dataclass(frozen=True)
class Utilisation:
    mode: str  # On, Off1 or Off2
    percent: float

    @property
    def rate(self) -> float:
        return self.percent / 100

    @property
    def may_switch_off(self) -> bool:
        return self.mode != "On"


@dataclass(frozen=True)
class Formulation:
    variables: str | None = None  # I&L, SPL or echelon
    linking: str | None = None  # basis, ext or uss
    inequalities: str | None = None  # vi-C&B or vi-B&C
    preprocess: bool = False  # +pp
    binary_setups: bool = False  # +YB
    printed: bool = False  # keep the faults of the printed equations
    rival: str | None = None  # a benchmark formulation, by its authors
    campaigns: int | None = None  # Kallrath(n): the most that a product may have

    def __str__(self) -> str:
        flags = {"+pp": self.preprocess, "+YB": self.binary_setups, "+printed": self.printed}
        last = (self.inequalities or "") + "".join(word for word, is_set in flags.items() if is_set)
        rival = f"{self.rival}({self.campaigns})" if self.campaigns else self.rival
        last = last.lstrip("+") or "-"
        return "/".join(field for field in (rival, self.variables, self.linking, last) if field)


@dataclass(frozen=True)
class Label:
    base: str
    min_lot: bool = False
    max_lot: bool = False
    batch: bool = False
    flow: bool = False
    binds_last_lot: bool = False  # +K
    repeat: str | None = None  # cc1 or cc2
    post: str | None = None  # POST1 or POST2
    utilisation: Utilisation | None = None
    plsp_periods: int = 0  # CLSPL/PLSP(n): the first n periods follow the PLSP
    micro_periods: int | None = None  # GLSP(n)
    formulation: Formulation | None = None  # None lets lotlib choose

    @property
    def has_lot_rules(self) -> bool:
        return self.min_lot or self.max_lot or self.batch

    @property
    def has_known_faults(self) -> bool:
        written = self.formulation
        return written is not None and (written.printed or written.rival == "Haase")

    @property
    def problem(self) -> "Label":
        """The same problem with no formulation chosen."""
        return replace(self, formulation=None)

    def one_setup_in(self, period: int) -> bool:
        """Whether at most one setup may finish in this period."""
        return self.base in ("PLSP", "DLSP", "CSLP") or period <= self.plsp_periods

    def may_repeat_in(self, period: int) -> bool:
        """Whether a setup finishing in this period may be for the product that ran before it."""
        if self.base in ("CLSPL", "MLCLSPL", "CLSP", "MLCLSP", "SHOP") and period > self.plsp_periods:
            return True
        return self.repeat is not None

    def _rules(self) -> list[str]:
        sizes = ("min" if self.min_lot else "") + ("max" if self.max_lot else "")
        words = ["all"] if sizes == "minmax" and self.batch else [sizes, "bat" if self.batch else ""]
        words += ["flow" if self.flow else "", "K" if self.binds_last_lot else ""]
        words += [self.repeat or "", self.post or ""]
        if self.utilisation:
            words.append(f"{self.utilisation.mode}({self.utilisation.percent:g})")
        if self.plsp_periods:
            words.append(f"PLSP({self.plsp_periods})")
        return [word for word in words if word]

    def __str__(self) -> str:
        base = self.base + (f"({self.micro_periods})" if self.micro_periods else "")
        rules = "+".join(self._rules())
        if self.formulation is None:
            return f"{base}/{rules}" if rules else base
        named = self.formulation.rival or self.formulation.variables or self.formulation.linking
        rules = rules or ("" if named else "-")
        return "/".join(field for field in (base, rules, str(self.formulation)) if field)
