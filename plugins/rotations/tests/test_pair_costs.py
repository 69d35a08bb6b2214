import json
from pathlib import Path

import pytest

import matchproof as mp

MARKET = mp.TwoSided(
    {"Ana": ["North", "Süd"], "Bo": ["Süd", "North"]},
    {"North": ["Bo", "Ana"], "Süd": ["Ana", "Bo"]},
)


def run(cli, table, *more):
    mp.write(MARKET, "market.json")
    Path("costs.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    return cli("solve", "market.json", "--solver", "optimal-stable", "-o", "costs=costs.csv", *more)


@pytest.mark.parametrize(
    "table",
    [
        "left,right,cost\nAna,North,2.5\nAna,Süd,0.3\n",
        "km,hall,note,student\n2.5,North,far,Ana\n0.3,Süd,,Ana\n",
        "Year,Cost,Hall,Student\n1,2.5,North,Ana\n1,0.3,Süd,Ana\n",
        "Ana,North,5/2\nAna,Süd,0.30000000000000004\n",
        "Travel\n\nHall;Student;km\r\nnorth; ana ;2,5\r\n;;\r\nSÜD;Ana;0,3\r\n",
        "left\tright\tcost\nAna\tNorth\t2.5\nAna\tSüd\t0.3\n".encode("utf-16"),
    ],
)
def test_tables_as_people_save_them(cli, table):
    result = json.loads(run(cli, table, "--json").out)
    assert result["matching"] == [["Ana", "Süd"], ["Bo", "North"]]
    assert result["details"]["cost"] == "3/10"
    costs = result["certificate"][1]["witness"]["costs"]
    assert costs == [["Ana", "North", "5/2"], ["Ana", "Süd", "3/10"]]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Ana,Nort,1\n", "row 1, column B: 'Nort' is not a known name. Did you mean 'North'?"),
        ("Anna,Nort,1\nBo,Süd,2\n", "row 1: this has a cost, but no known name"),
        ("Ana,North,1\nAna,North,2\n", "row 2: this pair is in row 1 too"),
        ("Ana,North,dear\n", "row 1, column C: this is 'dear'"),
        ("Ana,North,\nBo,Süd,2\n", "row 1, column C: this is blank"),
        ("Ana;North;1,234\n", "for decimals or for thousands"),
        ("Ana,North,1,2\n", "not clear which column holds the costs"),
        ("Ana,North\n", "it has 2 columns"),
        (",North,Süd\nAna,1,2\nBo,3,4\n", "row 1, column A: this is blank"),
        ("", "it is empty"),
    ],
)
def test_a_bad_table_is_one_clear_error(cli, table, words):
    code, out, err = run(cli, table)
    assert (code, out) == (2, "")
    assert "costs.csv: " in err
    assert words in err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"objective": "cost"}, "needs the costs"),
        ({"objective": "min-regret", "costs": {}}, "takes no costs"),
        ({"costs": {"Anna": {}}}, "costs: 'Anna' is not a known name"),
        ({"costs": {"Ana": {"North": 10**30}}}, "too many digits"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(mp.InputError, match=words):
        mp.solve(MARKET, "optimal-stable", **options)


def test_a_witness_is_held_to_the_file_of_costs_if_that_is_at_hand(cli):
    stored = json.loads(run(cli, "Ana,North,2\n", "--json").out)
    Path("costs.csv").write_text("left,right,cost\nBo,North,0\nAna,North,2.0\n")
    same = mp.verify(MARKET, stored)
    assert (same.verdicts["minimum-cost"], same.remarks) == ("verified", [])
    Path("costs.csv").write_text("Bo,North,2\n")
    assert "costs_sha256" in mp.verify(MARKET, stored).refuted[0].reason
    Path("costs.csv").unlink()
    absent = mp.verify(MARKET, stored)
    assert absent.verdicts["minimum-cost"] == "verified"
    assert "not compared with 'costs.csv'" in absent.remarks[0]
