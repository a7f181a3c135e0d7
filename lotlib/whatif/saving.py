"""Scenarios in one JSON file: the data, the label, the plan and the bound of each."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from lotlib.checker import check
from lotlib.data.files.text import assume, at, decode, parse_json, read_bytes
from lotlib.errors import InputError
from lotlib.files import write_text
from lotlib.instance import Instance
from lotlib.labels import label_for
from lotlib.plan import Plan
from lotlib.result import Result, Status
from lotlib.whatif.sharing import result_of

FORMAT_VERSION = 1


class _Scenario(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)

    name: str
    label: str
    method: str
    status: Status
    seconds: float
    bound: float | None
    objective: float | None
    edited: bool
    frozen: str | None
    notes: tuple[str, ...]
    instance: dict[str, Any]
    plan: Plan | None
    # A hash of all the above but the name. A bound cannot be checked again, so it holds while they stand.
    seal: str = ""

    def hashed(self) -> str:
        content = self.model_dump(mode="json", exclude={"name", "seal"})
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


_AS_THEY_ARE = ("label", "method", "status", "seconds", "bound", "objective", "edited", "notes")


def write_results(results: Mapping[str, Result], path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() != ".json":
        raise InputError(f"cannot write {path}: scenarios go into a file whose name ends in .json")
    entries = []
    for name, result in results.items():
        entry = _Scenario(
            name=name,
            frozen=result.details.get("frozen"),
            instance=result.instance.to_dict(),
            plan=result.plan,
            **{key: getattr(result, key) for key in _AS_THEY_ARE},
        )
        # Once through JSON, so that the seal is on the values as they will be read.
        entry = _Scenario.model_validate_json(entry.model_dump_json(warnings=False))
        entries.append(entry.model_copy(update={"seal": entry.hashed()}).model_dump_json())
    write_text(
        path, f'{{"format_version": {FORMAT_VERSION}, "scenarios": [\n' + ",\n".join(entries) + "\n]}\n"
    )


def read_results(path: str | os.PathLike[str]) -> dict[str, Result]:
    with at(path):
        return results_from(parse_json(decode(read_bytes(Path(path)))))


def holds_scenarios(content: Any) -> bool:
    return isinstance(content, dict) and "scenarios" in content


def results_from(content: Any) -> dict[str, Result]:
    if not holds_scenarios(content) or not isinstance(content["scenarios"], list) or not content["scenarios"]:
        raise InputError("it holds no saved scenarios")
    if (version := content.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"format_version is {version!r}; this lotlib reads scenarios of version {FORMAT_VERSION}"
        )
    results = {}
    for position, fields in enumerate(content["scenarios"], 1):
        with at(f"scenario {position}"):
            try:
                entry = _Scenario.model_validate(fields)
            except ValidationError as error:
                first = error.errors()[0]
                place = ".".join(map(str, first["loc"])) or "entry"
                raise InputError(f"{place}: {first['msg'].lower()}") from None
            if entry.name in results:
                raise InputError(f"the name {entry.name!r} is a duplicate")
            results[entry.name] = _result(entry)
    return results


def _result(entry: _Scenario) -> Result:
    instance = Instance.from_dict(entry.instance)
    label, details = label_for(instance, entry.label), {"frozen": entry.frozen} if entry.frozen else {}
    report = None if entry.plan is None else check(instance, entry.plan, label)
    if entry.seal == entry.hashed() and (report is None or report.ok):
        stored = {key: getattr(entry, key) for key in _AS_THEY_ARE}
        cost = report.cost if report else None
        return Result(instance=instance, plan=entry.plan, report=report, cost=cost, details=details, **stored)
    assume(f"scenario {entry.name!r} is not as it was saved, so its status and its bound are dropped")
    return replace(result_of(instance, label, entry.method, entry.plan), details=details)
