"""Reading `BASE[/RULES][/FORMULATION]`, in any letter case (Suerie 2005, Tables 7-10, 7-22 and 7-41)."""

import re
from dataclasses import fields
from typing import Any

from lotlib.errors import InputError, did_you_mean
from lotlib.labels.combinations import RIVAL_BASES, refusal
from lotlib.labels.label import BASES, Formulation, Label, Utilisation

_WORDS: dict[str, dict[str, Any]] = {
    "min": {"min_lot": True},
    "max": {"max_lot": True},
    "minmax": {"min_lot": True, "max_lot": True},
    "bat": {"batch": True},
    "all": {"min_lot": True, "max_lot": True, "batch": True},
    "flow": {"flow": True},
    "K": {"binds_last_lot": True},
    **{word: {"repeat": word} for word in ("cc1", "cc2")},
    **{word: {"post": word} for word in ("POST1", "POST2")},
    "POST": {"post": "POST1"},
    **{word: {"variables": word} for word in ("I&L", "SPL", "echelon")},
    **{word: {"linking": word} for word in ("basis", "ext", "uss")},
    **{word: {"inequalities": word} for word in ("vi-C&B", "vi-B&C")},
    "vi": {"inequalities": "vi-C&B"},
    "pp": {"preprocess": True},
    "YB": {"binary_setups": True},
    "printed": {"printed": True},
    "as-printed": {"printed": True},
    **{word: {"rival": word} for word in RIVAL_BASES},
    **{word: {"rival": "SoxGao"} for word in ("SoxAndGao", "Sox&Gao", "Sox-Gao")},
    "KarimiAndMcDonald": {"rival": "Karimi"},
}
_BY_LOWER_CASE = {word.lower(): meaning for word, meaning in _WORDS.items()}
_WITH_NUMBER = re.compile(r"(on|off1|off2|off|plsp|glsp|kallrath)\((\d+(?:\.\d+)?)%?\)")
_FORMULATION_KEYS = {field.name for field in fields(Formulation)}


def parse_label(text: "str | Label") -> Label:
    if isinstance(text, Label):
        return text
    if not isinstance(text, str):
        raise InputError(f"a label is text such as 'PLSP/all', got {text!r}")
    try:
        label = _parse(text)
    except InputError as error:
        raise InputError(f"label {text!r}: {error}") from None
    if reason := refusal(label):
        raise InputError(f"label {text!r}: {reason}")
    return label


def _parse(text: str) -> Label:
    parts = re.sub(r"\s", "", text).replace("–", "-").split("/")
    words = [word for part in parts for word in part.split("+")]
    if "" in words:
        raise InputError("it has an empty field; write '-' for none")
    found = _base(words[0])
    for word in words[1:]:
        for key, value in _meaning(word).items():
            if found.setdefault(key, value) != value:
                earlier = next(other for other in words if key in _meaning(other, lenient=True))
                raise InputError(f"{earlier} and {word} exclude each other")
    rival = found.get("rival")
    if rival == "Kallrath":
        found["binds_last_lot"] = True
    if rival == "Haase":
        found.setdefault("post", "POST1")
    written = {key: found.pop(key) for key in _FORMULATION_KEYS & set(found)}
    # A dash in the rules field says "no rules"; a later one picks the formulation without inequalities.
    chosen = written or any(part.split("+")[0] == "-" for part in parts[2:])
    return Label(**found, formulation=Formulation(**written) if chosen else None)


def _base(word: str) -> dict[str, Any]:
    if word.upper() in BASES:
        return {"base": word.upper()}
    meaning = _meaning(word, lenient=True)
    if "micro_periods" in meaning:
        return {"base": "GLSP", **meaning}
    if meaning.get("variables") in ("I&L", "SPL"):
        return {"base": "CLSPL", **meaning}
    if "rival" in meaning:
        return {"base": RIVAL_BASES[meaning["rival"]], **meaning}
    raise InputError(f"unknown model {word!r}{did_you_mean(word, BASES)}; the models are {', '.join(BASES)}")


def _meaning(word: str, lenient: bool = False) -> dict[str, Any]:
    if word.lower() in _BY_LOWER_CASE:
        return _BY_LOWER_CASE[word.lower()]
    if match := _WITH_NUMBER.fullmatch(word.lower()):
        name, number = match[1], float(match[2])
        if name == "kallrath":
            if number < 1 or not number.is_integer():
                raise InputError(f"{word} needs a whole number of campaigns, 1 or more")
            return {"rival": "Kallrath", "campaigns": int(number)}
        if name in ("plsp", "glsp"):
            if number < 1 or not number.is_integer():
                raise InputError(f"{word} needs a whole number of periods, 1 or more")
            return {"plsp_periods" if name == "plsp" else "micro_periods": int(number)}
        if not 0 < number <= 100:
            raise InputError(f"the utilisation in {word} must be above 0 and at most 100 per cent")
        return {"utilisation": Utilisation("Off1" if name == "off" else name.capitalize(), number)}
    if word == "-" or lenient:
        return {}
    known = [*_WORDS, "On(70)", "Off1(70)", "Off2(70)", "PLSP(5)"]
    raise InputError(f"unknown part {word!r}{did_you_mean(word, known)}")
