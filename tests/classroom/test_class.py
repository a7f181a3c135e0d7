import csv
import json
from pathlib import Path

import nbformat
import openpyxl
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from lotlib import InputError
from lotlib.classroom import SingleItem
from lotlib.classroom.marking import HandIn, tables
from lotlib.classroom.rerun import Rerun, Work, rerun
from lotlib.classroom.roster import Student, named_in, read_class
from lotlib.classroom.sheet import Feedback
from lotlib.cli import main

TWO = ["élève 1", "élève 2"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="class.csv", encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize(
    ("text", "name", "encoding", "seeds"),
    [
        ("élève 1\r\n\r\n élève  2 \r\n", "class.txt", "cp1252", TWO),
        ("a, élève\nb, élève", "class.txt", "utf-8", ["a, élève", "b, élève"]),
        ("élève 1\nélève 2\n", "class.csv", "utf-8-sig", TWO),
        ("Course 7;;\nNr;Name;Group\n1;élève 1;x\n;;\nNr;Name;Group\n2;élève 2;y\n", "c.csv", "cp1252", TWO),
        ("Name\tVorname\n1\télève\n2\télève\n", "class.txt", "utf-16", TWO),
        ("First name,Last name,ID number\nélève,1,\nélève,2,\n", "class.csv", "utf-8", TWO),
        ('Student,Student no.\n"a, b",007\n"a, b",8.0\n', "class.csv", "utf-8", ["007", "8"]),
    ],
)
def test_lists_are_read_as_teachers_save_them(text, name, encoding, seeds):
    assert [student.seed for student in read_class(saved(text, name, encoding))] == seeds


def test_a_workbook_with_two_lists_needs_a_choice():
    book = openpyxl.Workbook()
    for tab, first in ((book.active, 4711), (book.create_sheet("evening"), 4800)):
        for row in (["Name", "Matrikelnummer"], ["student 1", first], ["student 2", first + 1]):
            tab.append(row)
    book.save("class.xlsx")
    with pytest.raises(InputError, match="choose one with --tab"):
        read_class(Path("class.xlsx"))
    assert [s.stem for s in read_class(Path("class.xlsx"), tab="evening")] == [
        "4800-student-1",
        "4801-student-2",
    ]
    assert read_class(Path("class.xlsx"), "name", "evening")[0].seed == "student 1"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("name\nstudent 1\nStudent  1\n", "row 3, 'Student 1', is the same student as row 2"),
        ("name\nélève 1\neleve/1\n", "row 3, 'eleve/1', would get the same file name as row 2"),
        ("id,name\n1,student 1\n,student 2\n", "row 3, 'student 2', lacks the number"),
        ("name\nstudent, 1\n", "more cells than the header"),
        ("4711;student 1\n", "no heading says which is the student"),
        ("name\n???\n", "is no name"),
        ("name\n" + "x" * 300, "too long"),
        ("name\n", "lists no students"),
        ("", "empty"),
    ],
)
def test_a_bad_list_is_refused_before_anything_is_written(text, complaint, capsys):
    assert main(["class", "hand-out", str(saved(text)), "1"]) == 2
    assert complaint in capsys.readouterr().err and not Path("hand-outs").exists()


def test_each_student_gets_their_sheets_and_nothing_is_overwritten(capsys):
    awkward = 'Student "2" \\1 ../x'
    assert main(["class", "hand-out", str(saved(f"student 1\n{awkward}", "class.txt")), "1", "2"]) == 0
    own = Path("hand-outs/student-2-1-x_2-wagner-whitin-and-silver-meal.ipynb")
    names = {}
    exec(next(cell.source for cell in nbformat.read(own, 4).cells if cell.cell_type == "code"), names)
    assert names["sheet"].instance == SingleItem(student=awkward).instance
    own.write_text("my work")
    assert main(["class", "hand-out", str(saved(f"{awkward}\nstudent 3", "class.txt")), "2"]) == 0
    assert "Wrote 1 files into hand-outs; 1 were there" in capsys.readouterr().out
    assert own.read_text() == "my work" and len(list(own.parent.iterdir())) == 5


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("hand-out class.csv 1 8", "there is no sheet '8'"),
        ("hand-out class.csv own.md", "would all get the same data"),
        ("hand-out class.csv 1 --column group", "no column 'group'"),
        ("mark export.zip", "unpack it first"),
        ("mark .", "no .ipynb file"),
        ("mark . --out class.csv", "exists already"),
        ("mark . --time-limit 0", "1 second or more"),
    ],
)
def test_bad_arguments_are_named(command, complaint, capsys):
    saved("name\nstudent 1\n"), saved("```python\nx = 1\n```\n", "own.md")
    assert main(["class", *command.split()]) == 2
    assert complaint in capsys.readouterr().err and not Path("hand-outs").exists()


@pytest.mark.parametrize(
    ("path", "seed"),
    [
        ("Élève Un_88_assignsubmission_file_/4712-eleve-deux_.ipynb", "4711"),
        ("week 3/uneleve_88_99_homework.ipynb", "4711"),
        ("Sheet_login2_attempt_2026-01-05_homework.ipynb", "4712"),
        ("student 1/4714.ipynb", "4714"),
        ("student 1/homework.ipynb", None),
        ("47110.ipynb", None),
    ],
)
def test_a_path_names_its_sender(path, seed):
    students = [Student("4711", "élève un"), Student("4712", "élève deux", ("login2",))]
    found = named_in(path.split("/"), [*students, Student("4713", "student 1"), Student("4714", "student 1")])
    assert (found and found.seed) == seed


def test_a_folder_is_marked_by_running_it():
    assert (
        main(["class", "hand-out", str(saved("name\n" + "\n".join(f"s{n}" for n in range(1, 5)))), "1"]) == 0
    )
    Path("in").mkdir()
    blank = nbformat.read("hand-outs/s1_1-plan-by-hand.ipynb", 4)
    blank.cells[-1].outputs = [new_output("stream", text="Right. 4 of 4 tasks are done.")]
    nbformat.write(blank, "in/renamed.ipynb")
    cells = [
        "from lotlib.classroom import ByHand\nsheet = ByHand(student='s1')",
        "input()",
        "import os; os._exit(1)",
        "exit()",
        "sheet.instance = ByHand().instance.replace(capacity=1)",
        "sheet.check_overload(4)",  # right for s2; for s1 it is period 3
        "sheet.check_plan({'A': [0] * 4, 'B': [0] * 4, 'C': [0] * 4})",
    ]
    copied = nbformat.writes(new_notebook(cells=[new_code_cell(cell) for cell in cells]))
    saved(copied, "in/s2_88_assignsubmission_file_/s1_1-plan-by-hand.ipynb")
    saved(copied, "in/.ipynb_checkpoints/s4.ipynb"), saved(copied[:200], "in/s3.ipynb")
    assert main(["class", "mark", "in", "--list", "class.csv", "--out", "marks.csv"]) == 0
    header, *rows = csv.reader(Path("marks.csv").read_text(encoding="utf-8-sig").splitlines())
    assert header == ["student", *(f"sheet 1 task {n}" for n in range(1, 5)), "total", "notes"]
    assert [",".join(row[:-1]) for row in rows] == ["s1,0,0,0,0,0", "s2,1,0,0,0,1", "s3,,,,,", "s4,,,,,"]
    notes = [row[-1] for row in rows]
    assert notes[0] == "renamed.ipynb: blank" and "damaged" in notes[2] and notes[3] == "sheet 1: no hand-in"
    for note in (
        "has the seed 's1'",
        "task 3 and 4",
        "2 asks for input",
        "3 kills the kernel",
        "4 raises SystemExit",
    ):
        assert note in notes[1]


def test_an_endless_loop_costs_only_its_cell_and_a_released_seed_keeps_its_data():
    loop = "while True:\n    try: print('x' * 99)\n    except KeyboardInterrupt: pass"
    start = "from lotlib.classroom import SingleItem\nsheet = SingleItem(seed='Student 1')"
    work = rerun({1: start, 2: loop, 3: "sheet.check_silver_meal(lambda *_: [])"}, ["student 1"], 5)
    assert work.troubles == ["code cell 2 takes over 5 s"]
    demand = [int(due) for due in SingleItem("Student 1").instance.products[0].demand]
    assert json.dumps(demand) in work.sheets["sheet 2"].tasks[0].message


def test_the_best_of_two_hand_ins_counts_and_a_stranger_gets_a_row():
    def hand_in(file, seed, passed):
        return HandIn(file, None, Rerun({"sheet 1": Work(seed, [Feedback(passed, "\x1b")])}))

    files = [hand_in("a", "S1", True), hand_in("b", "s1", False), hand_in("c", "your name", True)]
    marks, feedback = tables(files, [Student("s1")])
    assert marks.rows[1:] == [
        ["s1", 1, 1, "sheet 1: of a and b, the best counts"],
        ["c", 1, 1, "not on the list; c: still has the seed 'your name'"],
    ]
    assert feedback.rows[1] == ["s1", "sheet 1", 1, 1, " ", "a"]
