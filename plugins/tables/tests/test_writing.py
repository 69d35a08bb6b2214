import csv
from pathlib import Path

import openpyxl
import pytest

import matchproof as mp

pytestmark = pytest.mark.usefixtures("cli")
NAMES = [
    "<script>",
    "=1+1",
    "[red]x",
    "'=quoted",
    "@home",
    "-5",
    "007",
    "7",
    "7.0",
    " spaced",
    "a;=b",
    'say "x", y',
    "José",
    "ana",
    "Ana",
    "none",
]
AWKWARD = mp.TwoSided(
    {name: [name] for name in NAMES} | {"alone": []}, {name: [name] for name in NAMES}
)
MARKET = mp.TwoSided(
    {"Ana": ["North", "East"], "Bo": ["North"], "Cy": ["North"]},
    {"North": ["Bo", "Ana", "Cy"], "East": ["Ana"]},
)


@pytest.mark.parametrize("extension", [".csv", ".tsv", ".xlsx"])
def test_an_allocation_reads_back_to_the_same_names(extension):
    result = mp.solve(AWKWARD)
    mp.write(result, f"out{extension}")
    assert mp.read_result(AWKWARD, f"out{extension}").matching == result.matching


def test_no_cell_is_a_formula():
    mp.write(mp.solve(AWKWARD), "out.csv")
    mp.write(mp.solve(AWKWARD), "out.xlsx")
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    book = openpyxl.load_workbook("out.xlsx")
    assert [(cell.value, cell.data_type) for cell in book["allocation"]["A"][1:]] == [
        (name, "s") for name in NAMES
    ]


def test_a_workbook_has_four_sheets():
    mp.write(mp.solve(MARKET, "gale-shapley"), "out.xlsx")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook("out.xlsx")}
    assert sheets["allocation"] == [
        ("left", "right", "choice"),
        ("Ana", "East", 2),
        ("Bo", "North", 1),
    ]
    assert sheets["rosters"][1:] == [("North", 1, 1, "Bo"), ("East", 1, 1, "Ana")]
    assert sheets["unplaced"][1][:2] == ("left", "Cy")
    assert "Cy stood at 3" in sheets["unplaced"][1][2]
    assert ("stable", "verified") in [row[:2] for row in sheets["certificate"]]


@pytest.mark.parametrize("claim", ["feasible", "stable"])
def test_the_certificate_states_feasibility_once(claim):
    mp.write(mp.verify(MARKET, {"Ana": "East", "Bo": "North"}, claim), "out.xlsx")
    rows = openpyxl.load_workbook("out.xlsx")["certificate"].values
    assert [row[1] for row in rows if row[0] == "feasible"] == ["verified"]


@pytest.mark.parametrize(
    "text",
    [
        "Ana,North\n",
        "student,hall\nAna,North\nBo,\nCy,None\n",
        "Allocation\nhall;note;student\n north ;ok;ANA\n",
        "Student,Requested,Assigned\nAna,East,North\n",
        ",resident,hospital\n0,Ana,North\n",
    ],
)
def test_another_tools_allocation_is_audited(cli, text):
    mp.write(MARKET, "in.json")
    Path("theirs.csv").write_text(text)
    ran = cli("verify", "in.json", "--result", "theirs.csv", "--claim", "stable")
    assert (ran.code, ran.out.splitlines()[-2:]) == (
        1,
        ["Counterexample to stable:", "  Bo  North"],
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Ana,East\nBo,Nroth", "row 2, column B: 'Nroth' is not a known name"),
        ("Anna,Eats\nBo,North", "'Anna' is not"),
        ("Student,Hall 1,Hall 2\nAna,East,North", "each hold names"),
        ("Ana\nBo", "a column for each side"),
    ],
)
def test_a_faulty_allocation_is_an_error(text, words):
    Path("theirs.csv").write_text(text)
    with pytest.raises(mp.InputError, match=words):
        mp.read_result(MARKET, "theirs.csv")


INSTANCES = [
    MARKET,
    mp.generate(
        "two-sided", left=9, right=4, length=3, ties=0.4, minimum=1, left_capacity=2, seed=1
    ),
    mp.generate("roommates", agents=7, length=3, ties=0.3, seed=1),
    mp.OneSided(
        {"=a": ["X", "Y"], "b": []},
        ["X", "Y", "Z"],
        2,
        {"G": {"members": ["X", "Z"], "capacity": 3}},
    ),
    mp.TwoSided({1: [2, 1], 2: [1]}, {1: [1, 2], 2: [1]}),
]


@pytest.mark.parametrize("extension", [".csv", ".tsv", ".xlsx"])
@pytest.mark.parametrize("instance", INSTANCES, ids=repr)
def test_convert_there_and_back(cli, instance, extension):
    mp.write(instance, "in.json")
    assert cli("convert", "in.json", "--output", f"out{extension}").code == 0
    assert cli("convert", f"out{extension}", "--output", "back.json").code == 0
    assert mp.read("back.json") == instance


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (mp.Roommates({"a": ["b"], "b": ["a"]}, forbidden=[["a", "b"]]), "forbidden would be gone"),
        (AWKWARD, "would not read back"),
    ],
)
def test_a_conversion_that_would_lose_something_is_refused(cli, instance, words):
    mp.write(instance, "in.json")
    ran = cli("convert", "in.json", "--output", "out.csv")
    assert (ran.code, words in ran.err, Path("out.csv").exists()) == (2, True, False)


TIED = mp.TwoSided({"Ana": ["North"], "Bo": ["North"]}, {"North": [["Ana", "Bo"]]})


def test_a_table_gives_each_ticket_and_the_last_admitted_and_reads_back():
    result = mp.solve(TIED, "gale-shapley", seed=7, ties="tickets")
    (winner, low), (loser, high) = sorted(
        ((name, result.tickets[name]) for name in ("Ana", "Bo")), key=lambda each: each[1]
    )
    mp.write(result, "out.csv")
    mp.write(result, "out.xlsx")
    assert list(csv.reader(Path("out.csv").read_text().splitlines())) == [
        ["left", "right", "ticket", "last ticket admitted"],
        [winner, "North", low, low],
        [loser, "", high, ""],
    ]
    book = openpyxl.load_workbook("out.xlsx")
    assert list(book["allocation"].values)[1] == (winner, "North", 1, low, low)
    assert list(book["unplaced"].values)[1][1::2] == (loser, high)
    for name in ("out.csv", "out.xlsx"):
        assert mp.read_result(TIED, name).matching == result.matching


@pytest.mark.parametrize(("market", "shown"), [(MARKET, False), (TIED, True)])
def test_a_workbook_shows_the_seed_only_if_it_played_a_part(market, shown):
    mp.write(mp.solve(market, "gale-shapley", seed=7), "out.xlsx")
    items = [row[0] for row in openpyxl.load_workbook("out.xlsx")["certificate"].values]
    assert ("seed" in items) == shown
