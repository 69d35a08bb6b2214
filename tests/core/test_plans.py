"""A plan records a whole allocation, and every command takes it in place of the files."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

import matchproof as mp

pytestmark = pytest.mark.usefixtures("files")

STUDENTS = """Student,Programme,Team,Email,Choice 1,Choice 2
Ana,CS,,ana@example.org,North,East
Bo,cs,7,bo@example.org,North,East
Cy,Maths,7,cy@example.org,North,East
"""
HALLS = """Hall,Capacity,Open to,Choice 1
North,1,CS,Ana = Bo = Cy
East,2,"CS, Maths",Ana = Bo = Cy
"""
PLAN = """format = 1
solver = "gale-shapley"
seed = 7
ties = "tickets"

[options]
optimal = "left"

[inputs]
students = "students.csv"
halls = "halls.csv"

[words]
left = "students"
right = "halls"

[[rules]]
name = "programmes"
rule = "eligible"
students = "programme"
halls = "open_to"
"""


@pytest.fixture
def files(cli):
    Path("job").mkdir()
    for name, text in (("students.csv", STUDENTS), ("halls.csv", HALLS), ("plan.toml", PLAN)):
        Path("job", name).write_text(text)


def edit(name, old, new):
    path = Path("job", name)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new), "utf-8")


def test_every_command_takes_a_plan(cli):
    solved = cli("solve", "job/plan.toml", "--output", "r.json", "--output", "r.csv")
    assert "gale-shapley (optimal=left, ties=tickets, seed 7)" in solved.out
    assert "3 of 3 students are placed" in solved.out
    assert next(csv.reader(Path("r.csv").read_text().splitlines()))[:2] == ["students", "halls"]
    for result in ("r.json", "r.csv"):
        assert cli("verify", "job/plan.toml", "--result", result, "--strict").code == 0
    told = cli("explain", "job/plan.toml", "--result", "r.json", "--agent", "students=Cy").out
    assert "ruled out by the rule 'programmes'" in " ".join(told.split())
    assert "--seed 7" in cli("compare", "job/plan.toml", "--solver", "gale-shapley").out
    assert "with seed 7" in cli("report", "job/plan.toml", "--output", "r.html").err
    assert "The rule &#39;programmes&#39;" in Path("r.html").read_text("utf-8")
    assert cli("convert", "job/plan.toml", "--output", "whole.json").code == 0
    assert cli("verify", "whole.json", "--result", "r.json").code == 0
    assert mp.read_plan("job/plan.toml").solve().to_json() == json.loads(Path("r.json").read_text())


def test_a_workbook_lists_the_rules_in_the_organisers_words(cli):
    cli("solve", "job/plan.toml", "--output", "r.xlsx")
    book = openpyxl.load_workbook("r.xlsx")
    assert next(book["rosters"].values) == ("halls", "capacity", "filled", "students")
    assert list(book["rules"].values)[1][::2] == ("the rule 'programmes'", "kept")


def test_the_command_line_overrules_the_plan_and_verify_says_so(cli):
    ran = cli("solve", "job/plan.toml", "--seed", 8, "-o", "optimal=right", "--output", "r.json")
    assert "optimal=right, ties=tickets, seed 8" in ran.out
    checked = cli("verify", "job/plan.toml", "--result", "r.json")
    assert "the result has seed 8, but job/plan.toml has 7" in checked.err
    assert "the result has optimal 'right'" in checked.err


def test_no_file_of_a_plan_is_overwritten(cli):
    assert cli("solve", "job/plan.toml", "--output", "job/halls.csv").code == 2
    assert Path("job/halls.csv").read_text() == HALLS


def test_only_the_columns_that_rules_use_are_in_the_digest():
    before = mp.digest(mp.read("job/plan.toml"))
    edit("students.csv", "ana@example.org", "ana@example.com")
    edit("students.csv", "Bo,cs,7", "Bo, CS ,8")
    edit("halls.csv", '"CS, Maths"', "Maths;CS")
    assert mp.digest(mp.read("job/plan.toml")) == before
    edit("students.csv", "Cy,Maths", "Cy,CS")
    edit("halls.csv", "Maths;CS", "CS")
    assert mp.digest(mp.read("job/plan.toml")) != before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_saved_on_windows_reads_the_same(encoding):
    before = mp.digest(mp.read("job/plan.toml"))
    Path("job/plan.toml").write_bytes(PLAN.replace("\n", "\r\n").encode(encoding))
    assert mp.digest(mp.read("job/plan.toml")) == before


def test_line_endings_spaces_and_accents_may_be_saved_in_any_way():
    edit("plan.toml", "programmes", "fili\u00e8res")
    before = mp.digest(mp.read("job/plan.toml"))
    untidy = PLAN.replace("programmes", "filie\u0300res").replace(" =", "\u00a0=")
    Path("job/plan.toml").write_bytes(untidy.replace("\n", "\r").encode())
    assert mp.digest(mp.read("job/plan.toml")) == before


def test_a_comma_in_a_name_is_no_list():
    Path("job/halls.csv").write_text('Hall,Capacity,Warden\nNorth,1,"Khan, A."\nEast,2,"Li, A."\n')
    Path("job/plan.toml").write_text(
        '[inputs]\nleft = "students.csv"\ncapacities = "halls.csv"\n'
        '[[rules]]\nrule = "limit"\nper = ["right.warden"]\nmost = 1\n'
    )
    assert mp.read("job/plan.toml").right.attributes == {"warden": ["Khan, A.", "Li, A."]}
    split = mp.read("job/plan.toml", lists="Warden")
    assert split.right.attributes == {"warden": [["Khan", "A."], ["Li", "A."]]}


def test_pairs_can_come_from_a_table():
    Path("job/agreed.csv").write_text("Student,Hall\nbo,East\n")
    with open("job/plan.toml", "a") as plan:
        plan.write('[[rules]]\nrule = "fixed"\npairs = "agreed.csv"\n')
    result = mp.read_plan("job/plan.toml").solve()
    assert result.matching.to_dict() == {"Ana": "North", "Bo": "East", "Cy": "East"}
    assert "East is fixed by rule 2 (fixed)" in result.explain("Bo")


def test_a_grids_numbers_are_the_attribute_scores():
    Path("job/grid.csv").write_text("Student,North,East\nAna,9,2.5\nBo,4,0\n")
    Path("job/plan.toml").write_text(
        '[inputs]\nleft = "grid.csv"\n[read]\ncells = "scores"\n'
        '[[rules]]\nrule = "total"\nof = ["left.scores"]\n'
    )
    scores = mp.read("job/plan.toml").left.attributes["scores"]
    assert scores == [{"North": 9, "East": 2.5}, {"North": 4}]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seed = 7", "sede = 7", "plan.toml: the plan has an unknown key 'sede'. Did you mean"),
        ("seed = 7", "seed = -7", "plan.toml: the seed must be a whole number from 0"),
        ("format = 1", "format = 2", "Upgrade matchproof"),
        ('"gale-shapley"', "\u201cgale-shapley\u201d", "line 2, column 10). Retype its curly"),
        ('"gale-shapley"', '"gale-shaply"', "plan.toml: no solver named 'gale-shaply'"),
        ('"halls.csv"', '"C:\\Users\\halls.csv"', "write / in place of each backslash"),
        ('"halls.csv"', '"hall.csv"', "hall.csv: there is no such file. Did you mean 'halls.csv'?"),
        ('optimal = "left"', "seed = 9", "seed must stand above the first [heading]"),
        ('right = "halls"', 'right = "students"', "a word of its own"),
        ('right = "halls"', 'right = "halls"\nlefts = "x"', "[words] has 'lefts'"),
        ('"eligible"', '"eligble"', "plan.toml: rule 1: no rule named 'eligble'"),
        ('"open_to"', '"open_too"', "no column is headed 'open_too'. Did you mean 'Open to'?"),
        ('halls = "open_to"', "", "the rule 'programmes' lacks the key 'right'"),
    ],
)
def test_a_fault_in_a_plan_gets_one_clear_error(cli, old, new, message):
    edit("plan.toml", old, new)
    ran = cli("solve", "job/plan.toml")
    assert (ran.code, ran.err.count("error:")) == (2, 1)
    assert message in " ".join(ran.err.split())


def test_a_plan_is_given_alone(cli):
    assert "Give it alone" in cli("solve", "job/plan.toml", "right=job/halls.csv").err


def test_init_writes_a_plan_that_solves_and_suggests_rules(cli):
    inputs = "left=job/students.csv", "right=job/halls.csv"
    assert cli("init", *inputs).code == 0
    assert cli("init", *inputs).code == 2
    plan = mp.read_plan("allocation.toml")
    assert (plan.ties, plan.rules) == ("tickets", [])
    assert plan.words == {"left": "students", "right": "halls"}
    assert mp.digest(plan.read()) == mp.digest(mp.read(*inputs))
    assert plan.solve().verdicts["lottery"] == "verified"

    settings, mark, rules = Path("allocation.toml").read_text().partition("\n##")
    Path("allocation.toml").write_text(settings + re.sub(r"(?m)^# ", "", mark + rules))
    assert mp.to_json(mp.read("allocation.toml"))["rules"] == [
        {"rule": "eligible", "left": "programme", "right": "open_to"},
        {"rule": "together", "by": "team"},
    ]


def test_init_keeps_awkward_names_as_text(cli):
    name = 'job/a "b" #\u00e9.csv'
    Path(name).write_text(STUDENTS.replace("Team", '"Team\n[x]"'), "utf-8")
    Path("out").mkdir()
    assert cli("init", name, "--read", "places=2", "--output", "out/p.toml").code == 0
    assert mp.digest(mp.read("out/p.toml")) == mp.digest(mp.read(name, places=2))
