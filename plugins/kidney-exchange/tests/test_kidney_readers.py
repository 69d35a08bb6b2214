import json
from pathlib import Path

import pytest

import matchproof as mp

NAMES = ["Pair 1", "Pair 2", "Alturist 3"]
HEADER = "# NUMBER ALTERNATIVES: 3\n# NUMBER EDGES: 4\n" + "".join(
    f"# ALTERNATIVE NAME {at}: {name}\n" for at, name in enumerate(NAMES, 1)
)
WMD = HEADER + "1,2,1.0\n2,1,2.5\n1,3,0.0\n3,1,1.0\n"
OLD = "3,4\n1,Pair 1 \n2,Pair 2 \n3,Alturist 3\n0,1,1\n1,0,2.5\n0,2,0\n2,0,1\n"
DAT = "Pair,Patient,Donor,Wife-P?,%Pra,Out-Deg,Altruist\n"
DAT += "1,O,A,1,0.5,2,0\n2,A,B,0,0.9,1,0\n3,B,O,0,0,1,1\n"
CSV = "donor,for,recipient,score\nd1,Ana,Bo,2.5\nd2,Bo,Ana,1\nd3,Bo,,\nZoe,,Ana,4\n"


@pytest.fixture
def read(tmp_path):
    def read(encoding="utf-8", **files):
        for ending, text in files.items():
            (tmp_path / f"pool.{ending}").write_bytes(text.encode(encoding))
        return mp.read(*(tmp_path / f"pool.{ending}" for ending in files))

    return read


def native(recipients, donors):
    return json.dumps({"problem": "kidney-exchange", "recipients": recipients, "donors": donors})


def test_both_ages_of_wmd_give_one_pool(read):
    pool = read(wmd=WMD)
    assert mp.to_json(pool)["donors"] == {
        "Pair 1": {"for": "Pair 1", "suits": {"Pair 2": 1}},
        "Pair 2": {"for": "Pair 2", "suits": {"Pair 1": 2.5}},
        "Alturist 3": {"suits": {"Pair 1": 1}},
    }
    assert mp.digest(read("utf-16", wmd=OLD.replace("\n", "\r\n"))) == mp.digest(pool)
    assert mp.digest(read(wmd=WMD.replace("2.5", "2.4"))) != mp.digest(pool)


def test_a_dat_adds_facts_and_marks_altruists(read):
    pool = read(wmd=WMD.replace("Alturist", "Pair"), dat=DAT)
    assert pool.non_directed == ["Pair 3"]
    assert pool.recipient_facts["Pair 2"] == {"blood_group": "A", "pra": 0.9}
    assert pool.donor_facts["Pair 3"] == {"blood_group": "O"}
    assert mp.digest(mp.from_json(mp.to_json(pool))) == mp.digest(pool)


def test_a_dat_left_beside_its_wmd_is_pointed_out(cli):
    Path("pool.wmd").write_text(WMD)
    assert ".dat" not in cli("convert", "pool.wmd", "--output", "a.json").err
    Path("pool.dat").write_text(DAT)
    assert "its .dat was not given" in cli("convert", "pool.wmd", "--output", "b.json").err


def test_input_and_ndds(read):
    pool = read(input="3\t2\n0\t1\t1\n1\t0\t1\n-1\t-1\t-1\n", ndds="1 1\n0 2 1\n-1 -1 -1\n")
    assert mp.solve(pool, seed=1).matching.groups() == [("Donor 0", "Pair 2"), ("Pair 0", "Pair 1")]


@pytest.mark.parametrize("keyed", [False, True])
def test_kep_solver_versions_agree(read, keyed):
    gift = [{"recipient": 1, "score": 3}]
    first = {
        "data": {"1": {"matches": gift}, "7": {"sources": [1], "bloodgroup": "A"}},
        "recipients": {"1": {"pra": "0.29", "bloodgroup": "O"}},
    }
    donors = [
        {"id": 1, "paired_recipients": [], "outgoing_transplants": gift},
        {"id": "7", "paired_recipients": ["1"], "outgoing_transplants": [], "bloodtype": "A"},
    ]
    second = {
        "schema": 2 + keyed,
        "donors": {each["id"]: each for each in donors} if keyed else donors,
        "recipients": [{"id": 1, "cPRA": 29, "bloodtype": "O"}],
    }
    pool = read(json=json.dumps(first))
    assert mp.digest(read(json=json.dumps(second))) == mp.digest(pool)
    assert mp.solve(pool, seed=1).matching.groups() == [("Donor 1", "1")]


def test_a_table_of_arcs_as_spreadsheets_save_it(read):
    pool = read(csv=CSV)
    assert pool.traits == {"scores", "non-directed", "several-donors"}
    assert pool.suits("Zoe") == ["Ana"]
    saved = CSV.replace(",", ";").replace(".", ",").replace("donor;for", "Donor;Paired with")
    assert mp.digest(read("utf-16", csv=saved)) == mp.digest(pool)
    assert mp.solve(read(csv="donor,recipient\na,b\nb,a\n"), seed=1).matching.groups() == [
        ("a", "b")
    ]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"csv": CSV + "d2,Bo,Anna,1\n"}, "no row gives a donor for 'Anna'"),
        ({"csv": "donor,recipient,points\na,b,1\nb,a,2\n"}, "points.* left out"),
        ({"csv": CSV + "Total,,,7.5\n"}, "donors who suit nobody: 'Total'"),
        ({"wmd": WMD.replace("2.5", "2.12345678")}, "rounded to six decimals"),
    ],
)
def test_warnings(read, files, words):
    with pytest.warns(mp.InputWarning, match=words):
        read(**files)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"wmd": " \n"}, "empty"),
        ({"wmd": WMD[:-8]}, "has 3 arcs, but its header says 4"),
        ({"wmd": WMD.replace("2,1,2.5", "2,9,1")}, "line 7: '2,9,1' has an unknown recipient"),
        ({"wmd": WMD.replace("2,1,2.5", "1,2,1")}, "line 7: .* repeats an arc"),
        ({"wmd": WMD.replace("2.5", "nan")}, "line 7: .* bad score"),
        ({"wmd": WMD.replace("2.5", "2,5")}, "line 7: .* is not an arc"),
        ({"wmd": WMD.replace("0.0", "1")}, "line 8: this arc leads into an altruist"),
        ({"wmd": WMD.replace("NAME 2", "NAME 5")}, "must name each"),
        ({"wmd": WMD, "dat": DAT.replace("2,A", "2,C")}, "line 3: 'C' is not a blood group"),
        ({"wmd": WMD, "dat": DAT.replace("0.9", "high")}, "line 3: this row cannot be read"),
        ({"input": "999999999 0\n"}, "the limit is 20,000"),
        ({"ndds": "1 0\n"}, "give one .input"),
        ({"dat": DAT}, "give one .wmd file"),
        ({"csv": CSV + "d1,Ana,Bo,3\n"}, "given twice"),
        ({"csv": CSV + "d1,Bo,Ana,3\n"}, "an earlier row pairs 'd1' otherwise"),
        ({"csv": CSV.replace("2.5", "good")}, "give a score"),
        ({"csv": CSV + "d3,Bo,ana,1\n"}, "differ only in letter case"),
        ({"csv": CSV + "d4,Bo.,Ana,1\n"}, "'Bo' and 'Bo.' differ only"),
        ({"json": '{"data": {"1": {"sources": [1, 2]}}}'}, "paired with 2 recipients"),
        ({"json": '{"data": {"1": {"arrival": 3}}}'}, "simulation over time"),
        ({"json": '{"schema": 4, "donors": []}'}, "version up to 3"),
        ({"json": native(["a"], {"d": {"suits": ["b"]}})}, "donor 'd': 'b' is not a known name"),
        ({"json": native(["a"], {"d": {"suits": {"a": -1}}})}, "-1 is not a score"),
        ({"json": native(["a", "b"], {"d": {"suits": [*"abb"]}})}, "'b' is listed twice"),
        ({"json": native(["a"], {"d": {"suit": []}})}, "suits"),
        ({"json": native(["a"], {"a": {}})}, "both a recipient and a non-directed donor"),
        ({"json": native(["waiting list"], {})}, "marks a list exchange"),
        ({"json": native({"a": {"pra": 85}}, {})}, "recipient 'a': the PRA is 85"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(read, files, words):
    with pytest.raises(mp.InputError, match=f"pool\\..*{words}"):
        read(**files)
