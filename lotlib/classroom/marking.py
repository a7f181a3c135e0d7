"""From a folder of hand-ins to a table of student by task."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lotlib.classroom.handouts import shipped_sources
from lotlib.classroom.rerun import Rerun, Work, rerun
from lotlib.classroom.roster import Student, named_in
from lotlib.classroom.sheet import NO_ANSWER, PLACEHOLDER, plain_name
from lotlib.data.files.text import decode, read_bytes
from lotlib.data.files.writing import Page
from lotlib.errors import InputError

_MOST_TROUBLES = 4  # of one file; the later ones mostly follow from the first


@dataclass(frozen=True)
class HandIn:
    file: str  # within the folder
    student: Student | None  # whom its path names
    run: Rerun


@dataclass
class _Row:
    sheets: dict[str, list[tuple[str, Work]]] = field(default_factory=dict)  # by title: file and work
    notes: list[str] = field(default_factory=list)


def files_in(folder: Path) -> list[Path]:
    """All files at any depth, but for Jupyter's checkpoints and what operating systems leave behind."""
    if not folder.is_dir():
        raise InputError(f"{folder} is no folder" + "; unpack it first" * (folder.suffix.lower() == ".zip"))
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
    ]
    if not any(map(_is_notebook, files)):
        raise InputError(f"there is no .ipynb file in {folder} or below it; unpack any archives first")
    return files


def _is_notebook(path: Path) -> bool:
    return ".ipynb" in path.name.lower()  # browsers and mail programs may add .txt or .json


def mark(path: Path, folder: Path, students: Sequence[Student], seconds: int) -> HandIn:
    """Run one file. If its path names a student, that student's data counts."""
    file = place = path.relative_to(folder).as_posix()
    for source in shipped_sources():
        place = place.replace(source.stem, "")  # its number is not a student's
    student = named_in(place.split("/"), students)
    try:
        cells = _code_cells(path)
    except InputError as error:
        return HandIn(file, student, Rerun(troubles=[f"not run: {error}"]))
    run = rerun(cells, _seeds(student) if student else [], seconds)
    if not run.sheets:
        run.troubles.insert(0, "opens no sheet")
    return HandIn(file, student, run)


def _seeds(student: Student) -> list[str]:
    """Students who took a sheet themselves may have typed their name in place of their number."""
    return list(filter(None, (student.seed, student.name, *student.aliases)))


def _code_cells(path: Path) -> dict[int, str]:
    if not _is_notebook(path):
        raise InputError("it is no .ipynb file")
    data = read_bytes(path)
    try:
        cells = json.loads(decode(data, "utf-8"))["cells"]
        return dict(enumerate(("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"), 1))
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("it is no notebook, or a damaged one") from None


def tables(hand_ins: Iterable[HandIn], students: Sequence[Student]) -> list[Page]:
    """The marks, with a row for each student, and what the checks said, with a row for each task."""
    rows = _rows(hand_ins, students)
    sizes = {title: len(works[0][1].tasks) for row in rows.values() for title, works in row.sheets.items()}
    titles = sorted(sizes)
    tasks = [f"{title} task {n + 1}" for title in titles for n in range(sizes[title])]
    marks: list[list] = [["student", "name", *tasks, "total", "notes"]]
    said: list[list] = [["student", "sheet", "task", "mark", "feedback", "file"]]
    for student, row in rows.items():
        points: list[int | None] = []
        for title in titles:
            if title not in row.sheets:
                points += [None] * sizes[title]
                row.notes += [f"{title}: no hand-in"] * (student in students)
                continue
            file, work = max(row.sheets[title], key=lambda entry: entry[1].done)
            if len(files := [other for other, _ in row.sheets[title]]) > 1:
                row.notes.append(f"{title}: of {' and '.join(files)}, the best counts")
            for n, task in enumerate(work.tasks, 1):
                points.append(int(bool(task and task.passed)))
                message = _printable(task.message) if task else "The check never ran."
                said.append([student.seed, title, n, points[-1], message, file])
        total = sum(filter(None, points)) if row.sheets else None
        marks.append([student.seed, student.name, *points, total, _printable("; ".join(row.notes))])
    if not any(student.name for student in rows):
        marks = [[first, *rest] for first, _, *rest in marks]
    return [Page("marks", marks), Page("feedback", said)]


def _printable(text: str) -> str:
    """Students' errors may hold what a workbook cannot."""
    return "".join(letter if letter.isprintable() else " " for letter in text[:2000])


def _rows(hand_ins: Iterable[HandIn], students: Sequence[Student]) -> dict[Student, _Row]:
    rows = {student: _Row() for student in students}
    for hand_in in hand_ins:
        file, run = _printable(hand_in.file), hand_in.run
        student = hand_in.student or _by_seed(run, students) or Student(file)
        row = rows.setdefault(student, _Row(notes=["not on the list"] * bool(students)))
        notes = [note for work in run.sheets.values() for note in _remarks(work, hand_in.student)]
        notes += run.troubles[:_MOST_TROUBLES]
        if notes:
            row.notes.append(f"{file}: {', '.join(notes)}")
        for title, work in run.sheets.items():
            row.sheets.setdefault(title, []).append((file, work))
    return rows


def _by_seed(run: Rerun, students: Sequence[Student]) -> Student | None:
    seed = next((plain_name(work.seed) for work in run.sheets.values()), "")
    if seed in ("", PLACEHOLDER):
        return None
    listed = [student for student in students if seed in map(plain_name, _seeds(student))]
    return listed[0] if len(listed) == 1 else Student(_printable(seed))


def _remarks(work: Work, student: Student | None) -> Iterator[str]:
    if student and plain_name(work.seed) not in map(plain_name, _seeds(student)):
        yield f"has the seed {work.seed!r} but was marked on the data of {student.seed!r}"
    elif plain_name(work.seed) == PLACEHOLDER:
        yield f"still has the seed {work.seed!r}"
    if all(task and task.message == NO_ANSWER for task in work.tasks):
        yield "blank"
    if unchecked := [str(n) for n, task in enumerate(work.tasks, 1) if task is None]:
        yield f"no check ran for task {' and '.join(unchecked)}"
