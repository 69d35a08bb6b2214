import pytest

import matchproof as mp

MARKET = {
    "Ana": {"owns": "Attic", "prefers": [["Barn", "Cellar"], "Attic"]},
    "Ben": {"owns": "Attic", "prefers": ["Cellar", "Barn", "Attic"]},
    "Cy": {"owns": "Barn", "prefers": ["Attic", "Barn"]},
    "Di": {"owns": "Cellar", "prefers": ["Cellar"]},
}
LAYOUTS = {
    "columns": "Name,Owns,Choice 1,Choice 2\nAna,Attic,Barn = Cellar,\nBen, attic ,Cellar,BARN\nCy,Barn,Attic,\nDi,Cellar,,\n",
    "cell": "Name,Owns,Preferences\nAna,Attic,Barn = Cellar\nBen,Attic,Cellar > Barn\nCy,Barn,Attic\nDi,Cellar,\n",
    "grid": "Name,Owns,Attic,Barn,Cellar\nAna,Attic,2,1,1\nBen,Attic,3,2,1\nCy,Barn,1,2,3\nDi,Cellar,2,3,1\n",
    "rows": "Name,Owns,House,Rank\nAna,Attic,Barn,1\nAna,,Cellar,1\nBen,Attic,Barn,2\nBen,Attic,Cellar,1\nCy,Barn,Attic,1\nDi,Cellar,Cellar,1\n",
}


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8", **options):
        (tmp_path / "swap.csv").write_text(text, encoding)
        return mp.read(tmp_path / "swap.csv", **options)

    return from_text


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_layout_gives_the_same_market(read, layout, encoding):
    options = {"cells": "ranks"} if layout == "grid" else {}
    assert read(LAYOUTS[layout], encoding, **options).dump() == {"agents": MARKET}


def test_another_heading_needs_the_problem_or_the_column_named(read):
    usual, unusual = (LAYOUTS["columns"].replace("Owns", each) for each in ("Current room", "Now"))
    assert read(usual).problem == "one-sided"
    assert read(usual, problem="housing-market").dump() == {"agents": MARKET}
    assert read(unusual, problem="housing-market", owns="Now").dump() == {"agents": MARKET}
    with pytest.raises(mp.InputError, match=r"--read owners\.owns=COLUMN"):
        read(unusual, problem="housing-market")


def test_houses_may_be_numbers(read):
    market = read("Name,Owns,Choice 1\nAna,101,102\nBen,102,101\n")
    assert mp.solve(market, seed=1).matching.to_dict() == {"Ana": "102", "Ben": "101"}


def test_a_workbook_is_read_in_the_role_owners(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "swap.xlsx") as book:
        sheet = book.add_worksheet()
        for row, line in enumerate(LAYOUTS["columns"].splitlines()):
            sheet.write_row(row, 0, line.split(","))
    assert mp.read({"owners": tmp_path / "swap.xlsx"}).dump() == {"agents": MARKET}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LAYOUTS["columns"].replace("Di,Cellar", "Di,"), "row 5, column B: 'Di' owns no house"),
        (LAYOUTS["columns"].replace("Di,Cellar", "Di,N/A"), "row 5, column B: 'Di' owns no house"),
        (LAYOUTS["columns"].replace("BARN", "Bran"), "row 3, column D: .* Did you mean 'Barn'"),
        (
            LAYOUTS["rows"].replace("Ana,,", "Ana,Barn,"),
            "row 3, column B: 'Ana' already owns 'Attic'",
        ),
        ("Name,Owns,Capacity,Choice 1\nAna,A,2,B\nBen,B,1,A\n", "column C: each agent owns"),
    ],
)
def test_a_fault_names_its_cell(read, text, message):
    with pytest.raises(mp.InputError, match=message):
        read(text)


def test_an_option_that_would_be_ignored_is_refused(read):
    with pytest.raises(mp.InputError, match="places= means nothing"):
        read(LAYOUTS["columns"], places=2)


def test_the_example_is_solved_written_audited_explained_and_compared(cli):
    assert cli("examples", "room-swap", "ex").code == 0
    market = "ex/room-swap.csv"
    solved = cli("solve", market, "--solver", "equilibrium", "--output", "out.xlsx")
    assert "6 of 10 agents change house" in solved.out
    assert "Prices: " in solved.out
    assert cli("verify", market, "--result", "out.xlsx", "--claim", "equilibrium").code == 0
    assert cli("verify", market, "--result", "out.xlsx", "--claim", "strong-core").code == 1
    told = cli("explain", market, "--result", "out.xlsx", "--agent", "Ivo").out
    assert "Ivo trades Basement for Lodge, their choice 3." in told
    compared = cli("compare", market)
    assert compared.code == 0
    assert "most-first-choices" in compared.out
