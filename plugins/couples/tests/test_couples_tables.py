import csv
import io

import pytest

import matchproof as mp
from matchproof_couples import CouplesMarket

RESIDENTS = "Name,Partner,Choice 1,Choice 2,Choice 3\nAna,Ben,East,East,unplaced\nCy,,West,East,\nBen,Ana,East,West,West\n"
HOSPITALS = "Hospital,Places,Choice 1,Choice 2,Choice 3\nEast,2,Ana,Cy,Ben\nWest,1,Ben,Cy,\n"
BODY = {
    "singles": {"Cy": ["West", "East"]},
    "couples": [
        {
            "partners": ["Ana", "Ben"],
            "prefers": [["East", "East"], ["East", "West"], [None, "West"]],
        }
    ],
    "hospitals": {"East": {"prefers": ["Ana", "Cy", "Ben"], "capacity": 2}, "West": ["Ben", "Cy"]},
}
RANKED_ROWS = "Hospital,Resident,Rank\nEast,Ben,3\nEast,Ana,1\nEast,Cy,2\nWest,Ben,1\nWest,Cy,2\n"


@pytest.fixture
def read(tmp_path):
    def reading(options=(), **texts):
        paths = {}
        for role, text in ({"residents": RESIDENTS, "hospitals": HOSPITALS} | texts).items():
            paths[role] = tmp_path / f"{role}.csv"
            paths[role].write_text(text, "utf-8")
        return mp.read(paths, **dict(options))

    return reading


@pytest.mark.parametrize(
    "texts",
    [
        {},
        {"residents": RESIDENTS.replace("unplaced", "No Match").replace("Cy,,", "Cy,n/a,")},
        {"residents": RESIDENTS.replace("unplaced", "-").replace("Ben,Ana", "Ben, ana ")},
        {
            "residents": "\ufeffMatch 2027\n\n"
            + RESIDENTS.replace(",", ";").replace("Partner", "Partner's name")
        },
        {
            "residents": 'Name,Spouse,Choices\nAna,Ben,"East, East, unplaced"\nCy,,"West, East"\nBen,Ana,"East, West, West"\n'
        },
        {
            "residents": "Resident,Partner,Hospital,Rank\nAna,Ben,East,1\nAna,,East,2\nAna,,unplaced,3\nBen,Ana,West,3\nBen,Ana,West,2\nBen,Ana,East,1\nCy,,West,1\nCy,,East,2\n"
        },
        {"hospitals": RANKED_ROWS, "capacities": "Hospital,Places\nWest,1\nEast,2\n"},
        {
            "hospitals": "Hospital,Resident,Rank,Places\nEast,Ben,3,2\nEast,Ana,1,\nEast,Cy,2,2\nWest,Ben,1,1\nWest,Cy,2,1\n"
        },
    ],
)
def test_each_layout_gives_the_same_market(read, texts):
    assert mp.digest(read(**texts)) == mp.digest(CouplesMarket(**BODY))


def test_rows_with_no_ranks_pair_up_in_order(read):
    rows = "Resident,Partner,Hospital\nAna,Ben,East\nAna,Ben,East\nAna,Ben,unplaced\nCy,,West\nCy,,East\nBen,Ana,East\nBen,Ana,West\nBen,Ana,West\n"
    assert mp.digest(read({"residents.layout": "rows"}, residents=rows)) == mp.digest(
        CouplesMarket(**BODY)
    )


def test_options_name_the_column_and_the_definition(read):
    market = read(
        {"partner": "With", "stability": "both-chosen"},
        residents=RESIDENTS.replace("Partner", "With"),
    )
    assert mp.digest(market) == mp.digest(CouplesMarket(**BODY, stability="both-chosen"))


def test_a_hospital_may_be_called_unplaced(read):
    market = read(
        residents=RESIDENTS.replace("unplaced", "-").replace("West", "Unplaced"),
        hospitals=HOSPITALS.replace("West", "Unplaced"),
    )
    assert mp.to_json(market)["couples"][0]["prefers"][2] == [None, "Unplaced"]


def test_a_workbook_has_a_sheet_for_each(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "match.xlsx") as book:
        for title, text in (("Applicants", RESIDENTS), ("Programmes", HOSPITALS)):
            sheet = book.add_worksheet(title)
            for at, row in enumerate(csv.reader(io.StringIO(text))):
                sheet.write_row(at, 0, row)
    market = mp.read(tmp_path / "match.xlsx", problem="couples")
    assert mp.digest(market) == mp.digest(CouplesMarket(**BODY))


@pytest.mark.parametrize(
    ("role", "old", "new", "message"),
    [
        (
            "residents",
            "unplaced",
            "",
            "row 4, column E: 'Ben' has a choice here, and their partner 'Ana' has none",
        ),
        (
            "residents",
            "Ana,Ben,East,East",
            "Ana,Ben,East,",
            "row 4, column D: 'Ben' has a choice here",
        ),
        (
            "residents",
            "Ben,Ana",
            "Ben,",
            "row 2, column B: 'Ana' names 'Ben', who does not name them",
        ),
        (
            "residents",
            "Ana,Ben",
            "Ana,Benn",
            "row 2, column B: 'Benn' is not a known name. Did you mean 'Ben'",
        ),
        ("residents", "Cy,,", "Cy,Cy,", "row 3, column B: 'Cy' is their own partner"),
        ("residents", "Partner", "With", "--read residents.partner=COLUMN"),
        ("residents", "Cy,,West", "Cy,,Wets", "row 3, column C: .* 'Wets' is not a known name"),
        ("residents", "Cy,,West,East", "Cy,,unplaced,East", "row 3, column C: 'Cy' .* no partner"),
        (
            "residents",
            "East,East,unplaced\nCy,,West,East,\nBen,Ana,East,West",
            "East,unplaced,unplaced\nCy,,West,East,\nBen,Ana,East,unplaced",
            "row 2, column D: .* neither",
        ),
        (
            "residents",
            "Ben,East,East,unplaced\nCy,,West,East,\nBen,Ana,East,",
            "Ben,East = West,East,unplaced\nCy,,West,East,\nBen,Ana,East = West,",
            "row 2, column C: 'Ana' and 'Ben' both have a tie here",
        ),
        ("hospitals", "East,2", "East,two", "row 2, column B: this is 'two'"),
        (
            "hospitals",
            "Places",
            "Minimum",
            "the minimum of 'East' is above its capacity",
        ),
    ],
)
def test_a_fault_is_named_once_with_its_cell(read, role, old, new, message):
    text = {"residents": RESIDENTS, "hospitals": HOSPITALS}[role].replace(old, new)
    with pytest.raises(mp.InputError, match=f"{role}.csv: .*{message}") as raised:
        read(**{role: text})
    assert len(raised.value.faults) == 1


def test_capacities_must_be_complete_and_agree(read):
    with pytest.raises(mp.InputError, match="no row gives the capacity of 'West'"):
        read(hospitals=RANKED_ROWS, capacities="Hospital,Places\nEast,2\n")
    with pytest.raises(mp.InputError, match="'East' is 3 here, and 2 elsewhere"):
        read(capacities="Hospital,Places\nEast,3\nWest,1\n")


def test_partners_need_a_column_of_names(read):
    with pytest.warns(mp.InputWarning), pytest.raises(mp.InputError, match="to name each row"):
        read(residents="Partner,Choice 1\nBen,East\nAna,West\n")


def test_a_missing_table_is_asked_for(tmp_path):
    (path := tmp_path / "residents.csv").write_text(RESIDENTS)
    with pytest.raises(mp.InputError, match="needs a table of hospitals"):
        mp.read(path, problem="couples")


def test_the_example_is_solved_written_and_audited(tmp_path):
    (example,) = (each for each in mp.installed(mp.Example) if each.name == "couples")
    market = mp.read({role: example.folder / f"{role}.csv" for role in ("residents", "hospitals")})
    result = mp.solve(market, seed=1)
    assert result.verdicts["stable"] == "verified"
    assert [result.matching.to_dict().get(name) for name in ("Amara", "Bruno", "Keiko")] == [
        "City",
        "Harbour",
        None,
    ]
    for ending in ("csv", "xlsx"):
        mp.write(result, tmp_path / f"result.{ending}")
        audited = mp.read_result(market, tmp_path / f"result.{ending}")
        assert (audited.matching, audited.verdicts) == (result.matching, {"stable": "verified"})
