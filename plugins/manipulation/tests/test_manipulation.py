import itertools
import json
import random

import networkx as nx
import pytest

import matchproof as mp
from matchproof_manipulation import Manipulation, oracle, samples

CHAIN = Manipulation({"a": ["X", "Y"], "b": ["X", "Y"]}, {"a": "Y", "b": "X"})
RING = {"a": ["Y", "X", "Z"], "b": ["X", "Y", "Z"]}
TARGET = {"a": "X", "b": "Y", "c": "Z"}
CLOSED = Manipulation(RING | {"c": ["Z", "X", "Y"]}, TARGET)
OPENED = Manipulation(RING | {"c": ["X", "Z", "Y"]}, TARGET)


def outcome(instance, lists):
    return frozenset(mp.solve(instance.market(lists), "gale-shapley").matching.groups())


def test_an_envious_outsider_makes_a_ring_forcible():
    assert mp.solve(CLOSED).status == "none-exists"
    assert mp.solve(CLOSED).certificate[0].witness == ["a", "b"]
    lists = mp.solve(OPENED).certificate[0].witness
    assert lists == {"X": ["a", "c", "b"], "Y": ["b", "a", "c"], "Z": ["c", "a", "b"]}


@pytest.mark.parametrize("instance", [CLOSED, OPENED])
def test_the_oracle_and_the_checker_agree_with_all_216_sets_of_lists(instance):
    seen = set()
    for rows in itertools.product(map(list, itertools.permutations("abc")), repeat=3):
        lists = dict(zip("XYZ", rows, strict=True))
        seen.add(found := outcome(instance, lists))
        verdicts = mp.verify(instance, TARGET, {"forcing-lists": lists}).verdicts
        forces = found == set(TARGET.items())
        assert verdicts == {"forcing-lists": "verified" if forces else "refuted"}
    assert seen == oracle.outcomes(instance.dump()["left"])


def test_theorem_1_and_its_witnesses():
    rng, statuses = random.Random(1), set()
    for _ in range(150):
        instance = Manipulation(**samples.tiny(rng, frozenset()))
        parts = nx.condensation(nx.DiGraph(instance.envies))
        sources = [parts.nodes[each]["members"] for each in parts if not parts.in_degree(each)]
        result = mp.solve(instance)
        witness = result.certificate[0].witness
        statuses.add(result.status)
        if all(len(members) == 1 for members in sources):
            assert outcome(instance, witness) == set(instance.target)
        else:
            assert len(witness) > 1
            assert set(instance.left.numbers(witness).tolist()) in sources
    assert statuses == {"solved", "none-exists"}


@pytest.mark.parametrize("target", ["forcible", "random"])
def test_the_witness_does_not_depend_on_the_order_of_the_file(target):
    body = mp.generate("manipulation", agents=60, target=target, seed=2).dump()
    backwards = Manipulation(dict(reversed(body["left"].items())), body["target"][::-1])
    result = mp.solve(Manipulation(**body))
    assert result.status == ("solved" if target == "forcible" else "none-exists")
    assert mp.solve(backwards).certificate == result.certificate
    assert mp.digest(backwards) == mp.digest(result.instance)


@pytest.mark.parametrize(
    ("instance", "claim", "witness", "words"),
    [
        (CHAIN, "forcing-lists", {"X": ["a", "b"], "Y": ["a", "b"]}, "a and X would both"),
        (CHAIN, "forcing-lists", {"X": ["b"], "Y": ["a"]}, "leaves out"),
        (CHAIN, "forcing-lists", {"X": ["b", "a"]}, "right 'Y': its list leaves out"),
        (CHAIN, "no-forcing-lists", [], "nobody"),
        (CHAIN, "no-forcing-lists", ["a", "b"], "Nobody prefers Y"),
        (OPENED, "no-forcing-lists", ["a", "b"], "c is outside the group"),
    ],
)
def test_a_false_witness_is_refuted(instance, claim, witness, words):
    matching = instance.target if claim == "forcing-lists" else None
    (finding,) = mp.verify(instance, matching, {claim: witness}).refuted
    assert words in finding.reason


def test_only_the_target_is_feasible():
    assert not mp.verify(CHAIN, {"a": "X", "b": "Y"}).feasible
    assert not mp.verify(CHAIN, {"a": "Y"}).feasible
    assert mp.verify(CHAIN, {"a": "Y", "b": "X"}).verdicts == {"forcing-lists": "unproven"}


def test_explanations():
    result = mp.solve(CHAIN)
    assert result.explanation("a") == ["a gets Y, choice 2.", "X ranks b higher, and keeps them."]
    assert result.explanation("X")[1:] == ["The list to state is b and a.", "It turns down a."]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"left": {"a": ["X"], "b": ["X", "Y"]}}, "left 'a': its list leaves out 'Y'"),
        ({"left": {"a": ["X", "X"], "b": ["X", "Y"]}}, "left 'a': its list repeats 'X'"),
        ({"left": {"a": [["X", "Y"]], "b": ["X", "Y"]}}, "choice 1 is a tie"),
        ({"left": {"a": ["X", "y"], "b": ["X", "Y"]}}, "Did you mean 'Y'?"),
        ({"left": {"a": "XY", "b": ["X", "Y"]}}, "must be a list"),
        ({"left": []}, "left must map"),
        ({"target": [["a", "X"]]}, "target: it has no partner for 'b'"),
        ({"target": [["a", "X"], ["b", "X"]]}, "'X' is in two pairs"),
        ({"target": [["a", "X"], ["c", "Y"]]}, "'c' is not a known name"),
        ({"target": [["a", None]]}, "a name must be text"),
        ({"target": ["aX"]}, "is not a pair"),
        ({"target": 3}, "a list of pairs"),
        ({"right": {}}, "the key 'right' is unknown"),
    ],
)
def test_bad_input(cli, tmp_path, change, words):
    (tmp_path / "in.json").write_text(json.dumps(mp.to_json(CHAIN) | change))
    ran = cli("solve", "in.json")
    assert ran.code == 2
    assert "in.json: " in ran.err
    assert words in " ".join(ran.err.split())


def test_a_denial_without_its_group_is_unproven():
    stored = mp.solve(CLOSED).to_json() | {"certificate": []}
    assert mp.verify(CLOSED, stored).verdicts == {"no-forcing-lists": "unproven"}


def test_a_fault_in_the_solvers_envy_is_refuted(monkeypatch):
    monkeypatch.setattr(Manipulation, "envies", CLOSED.envies)
    instance = Manipulation(**OPENED.dump())
    assert mp.solve(instance).verdicts == {"no-forcing-lists": "refuted"}
