"""Which parts of a label go together, and why the others do not."""

from collections.abc import Iterator

from lotlib.labels.label import MULTI_LEVEL, Formulation, Label

RIVAL_BASES = {
    "Gopalakrishnan": "CLSPL",
    "SoxGao": "CLSPL",
    "Kallrath": "PLSP",
    "Haase": "PLSP",
    "Karimi": "PLANT",
    "Ierapetritou": "PLANT",
    "Lee": "PLANT",
}
_CARRY_OVER = ("PLSP", "CLSPL")


def refusal(label: Label) -> str | None:
    """Why the label makes no sense, or None if it does."""
    if label.base == "SHOP" and label != Label("SHOP"):
        return "SHOP takes its rules from the data, and has one formulation: write SHOP alone"
    objections = list(_rule_objections(label))
    if label.formulation:
        objections += _formulation_objections(label, label.formulation)
    return next((reason for applies, reason in objections if applies), None)


def _rule_objections(label: Label) -> Iterator[tuple[object, str]]:
    base = label.base
    yield (
        label.has_lot_rules and base not in (*_CARRY_OVER, "CLSP", "CLSD", "GLSP"),
        f"lot rules (min, max, bat, all) are not defined for the {base}",
    )
    yield base == "GLSP" and (label.max_lot or label.batch), "the GLSP takes min but not max or bat"
    yield label.flow and not label.batch, "flow releases output batch by batch, so it needs bat or all"
    yield label.flow and base == "CLSP", "flow has no effect on the CLSP, whose lots end with their period"
    yield (
        label.binds_last_lot and not label.has_lot_rules,
        "K binds the last lot to the lot rules, so it needs min, max, bat or all",
    )
    yield label.repeat and base not in _CARRY_OVER, f"{label.repeat} needs the PLSP or CLSPL, not the {base}"
    yield label.post and base not in _CARRY_OVER, f"{label.post} needs the PLSP or CLSPL, not the {base}"
    yield label.post == "POST2" and base == "CLSPL", "POST2 exists for the PLSP only; the CLSPL takes POST1"
    yield (
        label.post == "POST2" and label.repeat,
        f"POST2 cannot let a product follow itself ({label.repeat}); use POST1 (section 6.1.5)",
    )
    yield (
        label.utilisation and base not in _CARRY_OVER,
        f"a minimum utilisation (On, Off1, Off2) needs the PLSP or CLSPL, not the {base}",
    )
    yield label.plsp_periods and base != "CLSPL", "PLSP(n) marks the early periods of a CLSPL"
    yield label.micro_periods and base != "GLSP", "GLSP(n) is a model, so it comes first"


def _formulation_objections(label: Label, written: Formulation) -> Iterator[tuple[object, str]]:
    base, rival = label.base, written.rival
    extended = label.has_lot_rules or label.post or label.utilisation or label.plsp_periods
    yield (
        written.variables == "SPL" and base not in ("CLSP", "CLSPL", "PLSP", *MULTI_LEVEL),
        f"there is no SPL form of the {base}",
    )
    yield written.variables == "echelon" and base not in MULTI_LEVEL, "echelon needs the MLCLSP or MLCLSPL"
    yield (
        written.linking and base not in ("CLSPL", "MLCLSPL"),
        f"{written.linking} is a form of the CLSPL's links, which the {base} does not have",
    )
    yield (
        written.linking in ("basis", "ext") and extended,
        f"{written.linking} leaves the setup state open, and these rules need it unique: use uss",
    )
    yield written.preprocess and not label.flow, "pp rounds demand to batches, which is valid with flow only"
    yield written.binary_setups and base not in _CARRY_OVER, f"YB needs the PLSP or CLSPL, not the {base}"
    yield (
        written.printed and base not in _CARRY_OVER and rival != "Lee",
        "printed keeps the faults of the PLSP, the CLSPL or Lee's model",
    )
    if rival is None:
        return
    yield RIVAL_BASES[rival] != base, f"{rival} is a formulation of the {RIVAL_BASES[rival]}, not the {base}"
    yield written.variables or written.linking, f"{rival} is a whole formulation, with its own variables"
    yield RIVAL_BASES[rival] == "CLSPL" and extended, f"{rival} is a formulation of the plain CLSPL"
    yield (
        RIVAL_BASES[rival] == "CLSPL" and (written.inequalities or written.printed),
        f"{rival} takes neither inequalities nor printed",
    )
    yield (
        rival == "Kallrath" and (label.flow or label.repeat or label.post or label.utilisation),
        "Kallrath covers min, max and bat, but not flow, cc1, cc2, POST or a minimum utilisation",
    )
    yield (
        rival == "Haase" and (label.has_lot_rules or label.repeat or label.utilisation),
        "the reconstruction of Haase covers overlapping setups only",
    )
