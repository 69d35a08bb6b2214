"""The protocols are the interface, and a class written without inheriting still fits."""

import attrs

import matchproof as mp

MARKET = mp.TwoSided({"Ana": ["North"], "Bo": ["East"]}, {"North": ["Ana"], "East": ["Bo"]})


class Bare:
    def groups(self):
        return [("Ana", "North"), ("Bo", "East")]

    def to_dict(self):
        return dict(self.groups())

    def __len__(self):
        return 2


def test_a_matching_can_be_iterated_and_has_amounts():
    result = mp.solve(MARKET)
    assert list(result.matching) == Bare().groups()
    assert (result.matching.amounts(), result.amounts) == ([1, 1], None)


def test_every_installed_problems_matchings_are_whole_matchings():
    for problem in mp.installed(mp.Problem):
        for body in list(problem.oracle.edge_cases().values())[:1]:
            instance = mp.from_json({"problem": problem.name, **body})
            for given in list(problem.oracle.matchings(instance))[:1]:
                matching = mp.verify(instance, given, "feasible").matching
                assert list(matching) == matching.groups(), problem.name
                assert len(matching.amounts()) == len(matching)


def test_three_methods_still_make_a_matching():
    assert isinstance(Bare(), mp.Matching)
    assert not isinstance(Bare(), type(mp.solve(MARKET).matching))
    assert not isinstance({}, mp.Matching)
    assert mp.verify(MARKET, Bare()).verdicts == {"stable": "verified"}


def test_a_results_findings_are_certificates_that_an_answer_takes():
    findings = mp.solve(MARKET).certificate
    assert all(isinstance(each, mp.Certificate) for each in findings)
    assert mp.Answer(Bare(), findings).claims == {"stable": None, "left-optimal": None}


def test_a_layouts_fields_can_be_given_to_the_problem_itself():
    problem = attrs.evolve(mp.installed(mp.Problem)[0], label="room", markers=())
    assert (problem.label, problem.markers, problem.implied) == ("room", (), ())
    assert problem.layout == mp.GroupLayout(label="room", markers=())
