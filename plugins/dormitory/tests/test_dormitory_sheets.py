import json
from pathlib import Path

import pytest

import matchproof as mp

STUDENTS = """\
Name,Gender,Year,Merit (0-200),Credit points,GPA,1st choice,2nd choice
Ana,F,2,150,40.5,88,North,South
Bea,f,1,140,0,,,
Cy,M,3,130,80,75,north,South
Dan,M,2,120,41,n/a,North,
Eve,F,4,110,120,91,,
"""
ROOMS = "Dormitory,Beds\nNorth,2\nSouth,2\n"
FILES = "students=students.csv", "dormitories=rooms.csv"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write_and_read(students=STUDENTS, rooms=ROOMS, **options):
        Path("students.csv").write_text(students, "utf-8")
        Path("rooms.csv").write_text(rooms, "utf-8")
        return mp.read(*FILES, **{"ladder": "South > North"} | options)

    return write_and_read


def test_the_policy_as_options(read):
    policy = {"separate": "Gender", "groups": "Year", "fixed": "1: south", "reserve": "12.5%"}
    body = mp.to_json(read(**policy))
    assert body["students"]["Ana"] == {
        "merit": 150,
        "credit": 40.5,
        "gpa": 88,
        "prefers": ["North", "South"],
        "groups": ["2"],
        "pool": "f",
    }
    assert body["students"]["Bea"]["pool"] == "f"
    assert "gpa" not in body["students"]["Dan"]
    assert (body["reserve"], body["ladder"]) == (0.125, ["South", "North"])
    assert body["fixed"] == {"1": ["South"]}


def test_the_policy_as_columns(read):
    rooms = (
        "Hall,Beds (F),Beds for M,Ladder,List for 1,Favours,Excludes,Notes\n"
        "North,1,2,2,,4 > cy = Dan,,new roof\nSouth,3,0,1,1,-,Dan; 3\n"
    )
    body = mp.to_json(read(rooms=rooms, separate="Gender", groups="Year", ladder=None))
    assert body["dormitories"] == {
        "North": {"capacity": {"f": 1, "m": 2}, "favours": ["4", ["Cy", "Dan"]]},
        "South": {"capacity": {"f": 3, "m": 0}, "excludes": ["3", "Dan"]},
    }
    assert (body["ladder"], body["fixed"]) == (["South", "North"], {"1": ["South"]})


@pytest.mark.parametrize(
    "students",
    [
        "Student,Merit,Credit,Choices\nAna,1.5,2,South; North\n",
        "Round one\n\nStudent;Merit;Credit;Rank [North];Rank [South]\nAna;1,5;2;2nd;1st\n",
        "\ufeffChoice 2,Choice 1,CREDIT,merit score,Name\n North , south,2.0,1.50,Ana\n",
    ],
)
def test_every_layout_gives_one_instance(read, students):
    expected = {"Ana": {"merit": 1.5, "credit": 2, "prefers": ["South", "North"]}}
    assert mp.to_json(read(students))["students"] == expected


def test_scores_follow_the_submission_that_counts(read):
    rows = (
        "Timestamp,Name,Merit,Credit,Choice 1\n2026-02-02,Ana,9,8,North\n2026-01-01,Ana,1,1,South"
    )
    with pytest.warns(mp.InputWarning, match="earlier submission"):
        students = mp.to_json(read(rows))["students"]
    assert students == {"Ana": {"merit": 9, "credit": 8, "prefers": ["North"]}}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"students": STUDENTS.replace("150", "")}, "row 2, column D: the merit is blank"),
        ({"students": STUDENTS.replace("88", "B+")}, r"row 2, column F: the gpa is 'B\+'"),
        ({"students": STUDENTS.replace("Credit p", "P")}, "--read students.credit=COLUMN"),
        ({"students": STUDENTS.replace("north", "Nort")}, "row 4, column G.*mean 'North'"),
        ({"students": STUDENTS.replace(",f,", ",,"), "separate": "B"}, "row 3, column B"),
        ({"rooms": "Dormitory\nNorth\nSouth\n"}, "No column gives the beds"),
        ({"rooms": "Hall,Beds F,Beds M\nNorth,1,1\nSouth,1,1"}, "--read separate=COLUMN"),
        ({"rooms": "Hall,Beds F\nNorth,1\nSouth,1", "separate": "B"}, "Add Beds for m"),
        ({"rooms": "Hall,Beds,Beds F,Beds M\nNorth,2,1,1\nSouth,3,1,1", "separate": "B"}, "sum"),
        ({"rooms": "Hall,Beds,Excludes\nNorth,1,Anna\nSouth,1,"}, "row 2, column C.*mean 'Ana'"),
        ({"rooms": "Hall,Beds,Ladder\nNorth,1,1\nSouth,1,1"}, "two dormitories are number 1"),
        ({"rooms": "Hall,Beds,Minimum\nNorth,1,1\nSouth,1,1"}, "no such limit applies"),
        ({"reserve": "10"}, "write a share, such as 10%"),
        ({"ladder": "North > Suth"}, "--read ladder=: 'Suth' is not a known name"),
        ({"fixed": "1: South"}, "--read groups=COLUMN"),
        ({"students.reserve": "10%"}, "holds for the whole round"),
        ({"priority": "GPA"}, "does not apply"),
        ({"ignore": "Notes"}, "there is no column 'Notes'"),
    ],
)
def test_bad_sheets(read, given, message):
    with pytest.raises(mp.InputError, match=message):
        read(**given)


@pytest.mark.parametrize("earlier", ["first.csv", "first.xlsx"])
def test_a_second_round_from_the_first_one_s_allocation(read, cli, earlier):
    read()
    policy = "--read", "ladder=South,North"
    assert cli("solve", *FILES, *policy, "--output", earlier).code == 0
    read(STUDENTS.replace("Cy,M,3,130,80,75,north,South\n", ""))
    ran = cli("solve", *FILES, f"held={earlier}", *policy, "--json", "--output", "second.json")
    assert "3 beds kept; 1 vacated by 'Cy'" in ran.err
    expected = {"Ana": "South", "Bea": "South", "Dan": "North", "Eve": "North"}
    assert dict(json.loads(ran.out)["matching"]) == expected
    assert cli("verify", *FILES, f"held={earlier}", "--result", "second.json").code == 0


def test_the_example_is_what_the_generator_makes(cli):
    assert cli("examples", "technion", ".").code == 0
    example = mp.read("students=students.csv", "dormitories=dormitories.csv", reserve="10%")
    assert mp.digest(example) == mp.digest(mp.generate("dormitory", seed=2004))
    assert sum(each.beds for each in example.dormitories.values()) == 2966
    assert mp.solve(example, seed=1).verdicts == {"quasi-stable": "verified", "lottery": "verified"}


def test_scores_under_a_forms_questions(read):
    asked = STUDENTS.replace("Merit (0-200)", "What merit score is in your letter?")
    asked = asked.replace("Credit points", "Credits earned so far")
    assert mp.to_json(read(asked)) == mp.to_json(read())
    for heading in ("Your rank by merit", "Merit and credit together"):
        with pytest.raises(mp.InputError, match="No column is headed Merit"):
            read(STUDENTS.replace("Merit (0-200)", heading))


def test_a_column_of_the_earlier_allocation_alone_can_be_ignored(tmp_path):
    texts = {
        "students": "Name,Merit,Credit,Choice 1\nAna,9,9,East\nBo,8,8,East\n",
        "dormitories": "Dormitory,Beds\nEast,1\n",
        "held": "Student,Dormitory,Hall\nBo,East,North wing\n",
    }
    files = {role: tmp_path / f"{role}.csv" for role in texts}
    for role, text in texts.items():
        files[role].write_text(text)
    assert mp.solve(mp.read(files, ignore="Hall")).matching.to_dict() == {"Bo": "East"}
