import json

import pytest

from lotlib import InputError, data, load


@pytest.mark.parametrize("name", ["table-2-2", "TS1/7", "TS2/80", "TC1-synthetic/X11117A"])
def test_names_load_in_any_letter_case(name):
    assert load(name.lower()) == load(name.upper())
    assert load(name.lower()).name == name


def test_a_file_loads_even_in_a_folder_named_like_a_set(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "TS1").mkdir()
    (tmp_path / "TS1/mine.json").write_text(json.dumps(load("table-2-2").to_dict()))
    assert load("TS1/mine.json") == load(tmp_path / "TS1/mine.json") == load("table-2-2")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("table-22", "did you mean 'table-2-2'"),
        ("TC1", "name one instance, such as TC1/X11117A"),
        ("TC1-syntetic/X11117A", "did you mean 'TC1-synthetic'"),
        ("TC1/X21117A", "from X11117A to X12429E"),
        ("TS1/41", "from 1 to 40"),
        ("TT1/G12", "has no instance"),
        ("nowhere/plant.json", "plant.json"),
        ("x" * 5000, "neither a file nor"),
        (" ", "empty"),
        (None, "expected the name"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_names_say_why(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


def test_a_missing_original_names_the_command(tmp_path, monkeypatch):
    monkeypatch.setenv("LOTLIB_DATA", str(tmp_path))
    with pytest.raises(InputError, match="lotlib fetch trigeiro"):
        load("TC1/X11117A")


@pytest.mark.parametrize(("variable", "inside"), [("LOTLIB_DATA", "."), ("LOTLIB_CACHE", "data")])
def test_originals_are_found_in_any_letter_case(variable, inside, tmp_path, monkeypatch):
    monkeypatch.delenv("LOTLIB_DATA", raising=False)
    monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / inside / "Trigeiro").mkdir(parents=True)
    (tmp_path / inside / "Trigeiro/f1.dat").write_text("1 2 1 50  1 2 3 4  5 6")
    assert load("TT1/F1").products[0].demand == (5, 6)


def test_set_sizes_are_those_of_tables_7_1_and_7_40():
    assert [len(data.names(f"TT{k}")) for k in range(1, 10)] == [116, 5, 5, 5, 5, 5, 180, 180, 180]
    assert (data.names("ts1")[0], data.names("TS2")[-1]) == ("TS1/1", "TS2/80")
    with pytest.raises(InputError, match="unknown test set"):
        data.names("TC3")
