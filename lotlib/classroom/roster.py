"""A class list, as teachers save it, and which of its students a path names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from lotlib.classroom.sheet import PLACEHOLDER, plain_name
from lotlib.data.files.headings import folded, squeezed
from lotlib.data.files.sheet import LINES_ABOVE_HEADER, Grid, as_cell, as_text
from lotlib.data.files.sources import grids_from_bytes, titled
from lotlib.data.files.text import at, decode, read_bytes
from lotlib.data.files.workbooks import is_workbook
from lotlib.errors import InputError

_SYNONYMS = {
    "id": "id idnumber studentid studentnumber studentno studentnr matriculationnumber matrikelnummer "
    "matrikelnr matrnr matricule matricula matricola numeroetudiant",
    "login": "username userid login sisuserid sisloginid benutzername",
    "name": "name names fullname student students studentname participant participants teilnehmer "
    "studierende nom nombre nome naam",
    "first": "firstname givenname forename vorname prenom voornaam",
    "last": "lastname surname familyname nachname familienname apellido apellidos cognome achternaam",
    "email": "email emailaddress mail emailadresse",
}
_HEADINGS = {word: key for key, words in _SYNONYMS.items() for word in words.split()}
_LONGEST_STEM = 120  # bytes, of about 255 that a file name may have

Words = tuple[str, ...]
Rows = list[tuple[int, list[str]]]  # with their numbers


@dataclass(frozen=True)
class Student:
    seed: str  # as on the list
    name: str = ""  # if that is not the seed
    aliases: tuple[str, ...] = ()  # what else the list calls them

    @property
    def stem(self) -> str:
        """How their file names begin."""
        return "-".join(words_of(f"{self.seed} {self.name}"))


def words_of(text: str) -> Words:
    """In lower case, without accents and punctuation."""
    letters = unicodedata.normalize("NFC", folded(text))
    return tuple("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in letters).split())


def read_class(
    path: Path, column: str | None = None, tab: str | None = None, encoding: str | None = None
) -> list[Student]:
    """The seed is in `column`. By default it is the student number, or else the name, login or address."""
    known = _HEADINGS | ({squeezed(column): "chosen"} if column else {})
    with at(path):
        data = read_bytes(path)
        grid = _one_of(grids_from_bytes(data, known, encoding), tab, known)
        rows = _rows(grid)
        top = _header(rows, known)
        if column and (top is None or "chosen" not in _keys(rows[top][1], known)):
            raise InputError(f"it has no column {column!r}")
        if top is not None:
            students = dict(_below_header(rows[top:], known))
        elif path.suffix.lower() != ".csv" and not is_workbook(data):
            lines = _rows(Grid([[as_cell(line)] for line in decode(data, encoding).splitlines()]))
            students = {number: Student(line) for number, (line,) in lines}
        elif wide := [cells for _, cells in rows if sum(map(bool, cells)) > 1]:
            raise InputError(
                f"a row has several cells, {wide[0]}, and no heading says which is the student. "
                "Head that column 'name' or 'id', or give its heading with --column"
            )
        else:
            students = {number: Student("".join(cells)) for number, cells in rows}
        _require_distinct(students)
        return list(students.values())


def _rows(grid: Grid) -> Rows:
    rows = enumerate(([_tidy(as_text(cell)) for cell in row] for row in grid.rows), 1)
    return [(number, cells) for number, cells in rows if any(cells) and not cells[0].startswith("# ")]


def _tidy(text: str) -> str:
    """Some exports write the student number 4711 as 4711.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(text.split()))


def _keys(cells: Sequence[str], known: dict[str, str]) -> list[str | None]:
    return [known.get(squeezed(cell)) if cell else None for cell in cells]


def _header(rows: Rows, known: dict[str, str]) -> int | None:
    scores = [len(set(_keys(cells, known)) - {None}) for _, cells in rows[:LINES_ABOVE_HEADER]]
    return scores.index(max(scores)) if any(scores) else None


def _one_of(grids: list[Grid], tab: str | None, known: dict[str, str]) -> Grid:
    if tab is not None:
        return titled(grids, tab)
    used = [grid for grid in grids if _rows(grid) and not grid.hidden]
    lists = [grid for grid in used if _header(_rows(grid), known) is not None] or used or grids[:1]
    if len(lists) > 1:
        raise InputError(f"the list could be any of {[grid.title for grid in lists]}; choose one with --tab")
    return lists[0]


def _below_header(rows: Rows, known: dict[str, str]) -> Iterator[tuple[int, Student]]:
    keys = _keys(rows[0][1], known)
    # A long list may repeat its header.
    records = {number: dict(enumerate(cells)) for number, cells in rows if _keys(cells, known) != keys}
    columns: dict[str, int] = {}
    for index, key in enumerate(keys):
        # Learning platforms export columns that nobody has filled in.
        if key == "chosen" or (key and any(cells.get(index) for cells in records.values())):
            columns.setdefault(key, index)
    for number, cells in records.items():
        if any(cell for index, cell in cells.items() if index >= len(keys)):
            raise InputError(f"row {number} has more cells than the header; a name with a comma needs quotes")
        row = {key: cells.get(index, "") for key, index in columns.items()}
        name = _full_name(row)
        seed = row.get("chosen", row.get("id", name or row.get("login", row.get("email", ""))))
        if not seed:
            entries = " ".join(filter(None, cells.values()))
            raise InputError(f"row {number}, {entries!r:.60}, lacks the number or name that seeds the data")
        aliases = tuple(row[key] for key in ("id", "login", "email") if key in row)
        yield number, Student(seed, "" if name == seed else name, aliases)


def _full_name(row: dict[str, str]) -> str:
    """Beside only one part of a name, a column "name" holds the other part, or the whole."""
    first, name, last = (row.get(key, "") for key in ("first", "name", "last"))
    if first and last:
        return f"{first} {last}"
    is_whole = name != first + last and set((first + last).split()) <= set(name.replace(",", " ").split())
    return name if is_whole else " ".join(filter(None, (first, name, last)))


def _require_distinct(students: dict[int, Student]) -> None:
    if not students:
        raise InputError("it lists no students")
    seen: dict[object, int] = {}
    for number, student in students.items():
        place = f"row {number}, {student.seed!r:.60},"
        if not words_of(student.seed) or plain_name(student.seed) == PLACEHOLDER:
            raise InputError(f"{place} is no name or student number")
        if len(student.stem.encode()) > _LONGEST_STEM:
            raise InputError(f"{place} is too long for a file name")
        for key, clash in (
            (plain_name(student.seed), "is the same student as"),
            (words_of(student.stem), "would get the same file name as"),
        ):
            if (first := seen.setdefault(key, number)) != number:
                raise InputError(
                    f"{place} {clash} row {first}, {students[first].seed!r}. "
                    "Remove one, or tell them apart by a column 'id' of student numbers"
                )


def named_in(path: Sequence[str], students: Sequence[Student]) -> Student | None:
    """The student who is named first in the parts of a path, since a platform puts the sender in front."""
    spellings = [(spelling, student) for student in students for spelling in _spellings(student)]
    counts = Counter(spelling for spelling, _ in spellings)
    owners = {spelling: student for spelling, student in spellings if counts[spelling] == 1}
    for words in map(words_of, path):
        for start in range(len(words)):
            for end in range(len(words), start, -1):
                if words[start:end] in counts:
                    if words[start:end] in owners:
                        return owners[words[start:end]]
                    break
    return None


def _spellings(student: Student) -> set[Words]:
    """Platforms turn names round, and some run their words together."""
    spellings = {words_of(student.stem)}
    for words in filter(None, map(words_of, (student.seed, student.name, *student.aliases))):
        turns = 1 if any(map(str.isdigit, words)) else len(words)
        for turned in (words[n:] + words[:n] for n in range(turns)):
            spellings |= {turned, ("".join(turned),)}
    return spellings
