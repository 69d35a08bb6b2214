import copy
import itertools
import random
import warnings

import pytest

import matchproof as mp
from matchproof_student_project import StudentProjects, samples

RULED = "student-project-rules"
BODY = {
    "students": {
        "Ana": {"prefers": ["Optics", "Lasers", "Tides"], "attributes": {"tutor": "Sen"}},
        "Ben": {"prefers": ["Optics", "Tides"], "attributes": {"tutor": "Roy"}},
        "Cy": {"prefers": ["Lasers", "Tides"]},
    },
    "projects": {
        "Optics": {"lecturer": "Roy", "capacity": 2, "attributes": {"lab": "B"}},
        "Lasers": {"lecturer": "Roy", "capacity": 1},
        "Tides": {"lecturer": "Sen", "capacity": 2},
    },
    "lecturers": {
        "Roy": {"prefers": ["Ben", "Ana", "Cy"], "capacity": 2, "attributes": {"lab": "A"}},
        "Sen": {"prefers": ["Ana", "Ben", "Cy"], "capacity": 2},
    },
}
TUTOR = {"rule": "conflict", "name": "tutors", "left": "tutor", "right": "lecturer"}
LABS = {"rule": "limit", "name": "labs", "per": ["right.lab"], "most": 1}
BOTH_IN_OPTICS = {"Ana": "Optics", "Ben": "Optics"}


def course(*rules, **minimums):
    body = copy.deepcopy(BODY)
    for project, minimum in minimums.items():
        body["projects"][project]["minimum"] = minimum
    return StudentProjects(**body, rules=list(rules))


def fixed(*pairs):
    return {"rule": "fixed", "name": "agreed", "pairs": [pair.split() for pair in pairs]}


def test_a_struck_pair_keeps_the_fast_solver_its_proofs_and_the_stated_ranks():
    result = mp.solve(course(TUTOR))
    assert result.solver["name"] == "student-project"
    assert result.verdicts == {"stable": "verified", "left-optimal": "verified"}
    assert result.matching.to_dict() == {"Ana": "Optics", "Ben": "Tides", "Cy": "Lasers"}
    told = result.explain("Ben")
    assert "Tides (choice 2)" in told
    assert "Optics: ruled out by the rule 'tutors'" in told
    (finding, *_) = mp.verify(course(TUTOR), {"Ben": "Optics"}).refuted
    assert "against the rule 'tutors'" in finding.reason


def test_a_fixed_pair_need_not_be_listed_and_takes_a_place_of_its_lecturer():
    result = mp.solve(course(fixed("Cy Optics")))
    assert result.matching.to_dict() == {"Ana": "Tides", "Ben": "Optics", "Cy": "Optics"}
    assert set(result.verdicts.values()) == {"verified"}
    assert "Optics (unlisted)" in result.explain("Cy")
    assert "Roy is full, with 2 students. 1 place is fixed by the rule 'agreed'" in (
        result.explain("Ana")
    )
    assert not mp.verify(course(fixed("Cy Optics")), {"Ben": "Optics"}).feasible


def test_fixed_pairs_beyond_a_lecturer_are_a_conflict_with_that_capacity():
    result = mp.solve(course(fixed("Ana Optics", "Ben Optics", "Cy Lasers")))
    assert (result.status, result.verdicts) == ("none-exists", {"rules-conflict": "verified"})
    assert "lecturer capacities" in " ".join(result.remarks)
    witness = result.certificate[0].witness
    forged = mp.verify(course(fixed("Ana Optics")), None, {"rules-conflict": witness})
    assert forged.verdicts == {"rules-conflict": "refuted"}


def test_under_a_limit_stable_is_undefined_and_project_stable_is_checked():
    instance = course(LABS)
    result = mp.solve(instance)
    assert result.solver["name"] == RULED
    # Optics keeps its own lab, and Lasers takes its lecturer's.
    assert result.matching.to_dict() == {"Ana": "Lasers", "Ben": "Optics", "Cy": "Tides"}
    assert result.verdicts == {"project-stable": "verified", "best-under-rules": "verified"}
    assert "would break the rule 'labs'" in result.explain("Ana")
    (finding,) = mp.verify(instance, result.matching, "stable").certificate
    assert finding.verdict == "unproven"
    assert "not defined" in finding.reason

    witness = result.certificate[1].witness
    claims = {"project-stable": None, "best-under-rules": witness}
    worse = mp.verify(instance, {"Ana": "Optics", "Ben": "Tides"}, claims)
    assert worse.verdicts == dict.fromkeys(claims, "refuted")
    assert "the rule 'labs'" in mp.verify(instance, BOTH_IN_OPTICS).refuted[0].reason


def test_a_minimum_is_met_and_one_that_is_slack_keeps_the_stable_allocation():
    slack = mp.solve(course(Optics=1))
    assert slack.matching.to_dict() == mp.solve(course()).matching.to_dict()
    assert slack.verdicts == {"stable": "verified", "project-stable": "verified"}
    binding = mp.solve(course(Tides=2))
    assert list(binding.matching.to_dict().values()).count("Tides") == 2
    assert not binding.refuted
    assert "below the minimum of 2" in mp.verify(course(Tides=2), slack.matching).refuted[0].reason
    with pytest.raises(mp.InputError, match=f"minimums.*Use {RULED}"):
        mp.solve(course(Tides=2), "student-project")


def test_breaches_of_a_soft_rule_are_listed_and_checked():
    instance = course(fixed("Ana Optics", "Ben Optics"), LABS | {"soft": True})
    stored = mp.solve(instance).to_json()
    breach = {"rule": "labs", "what": "lab B has 2, above its most of 1", "by": "1"}
    assert stored["details"]["breaches"] == [breach]
    stored["details"]["breaches"] = []
    assert mp.verify(instance, stored).verdicts["details"] == "refuted"


def test_the_digest_covers_rules_minimums_and_only_the_attributes_in_use():
    bare = copy.deepcopy(BODY)
    for entry in itertools.chain(*(role.values() for role in bare.values())):
        entry.pop("attributes", None)
    assert mp.digest(course()) == mp.digest(StudentProjects(**bare))
    assert mp.digest(course(TUTOR).with_rules([])) == mp.digest(course())
    moved = copy.deepcopy(BODY)
    moved["lecturers"]["Roy"]["attributes"]["lab"] = "B"
    assert mp.digest(StudentProjects(**moved, rules=[TUTOR])) == mp.digest(course(TUTOR))
    different = [course(), course(TUTOR), course(LABS), course(Tides=1)]
    different.append(StudentProjects(**moved, rules=[LABS]))
    assert len(set(map(mp.digest, different))) == len(different)
    assert course(LABS).dump() == BODY | {"rules": [LABS]}


def test_the_attribute_lecturer_cannot_be_given():
    with pytest.raises(mp.InputError, match="another name"):
        StudentProjects({}, {"P": {"lecturer": "L", "attributes": {"lecturer": "M"}}}, {"L": []})


@pytest.mark.parametrize("seed", range(40))
def test_rules_on_pairs_equal_editing_the_lists_by_hand(seed):
    rng = random.Random(seed)
    body = samples.tiny(rng, frozenset())
    students, projects, lecturers = (body[role] for role in BODY)
    student, project = rng.choice(list(students)), rng.choice(list(projects))
    barred = [[name, rng.choice(row)] for name, row in students.items() if name != student]
    rules = [{"rule": "barred", "pairs": barred}, {"rule": "fixed", "pairs": [[student, project]]}]
    edited = copy.deepcopy(body)
    for name, struck in barred:
        edited["students"][name].remove(struck)
    edited["students"][student] = []
    edited["projects"][project]["capacity"] -= 1
    edited["lecturers"][projects[project]["lecturer"]]["capacity"] -= 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.InputWarning)
        ruled = StudentProjects(students, projects, lecturers, rules=rules)
        by_hand = StudentProjects(**edited)
    for side in ("left", "right"):
        expected = mp.solve(by_hand, optimal=side).matching.to_dict() | {student: project}
        result = mp.solve(ruled, optimal=side)
        assert result.matching.to_dict() == expected
        assert result.verdicts == {"stable": "verified", f"{side}-optimal": "verified"}


@pytest.fixture
def plan(tmp_path):
    def with_rules(text):
        tables = {
            "students": "Name,Choice 1,Choice 2,Tutor\nAna,Optics,Tides,sen\nBen,Optics,Tides,ROY\n",
            "projects": "Project,Lecturer,Places,Minimum\nOptics,Roy,2,0\nTides,Sen,2,1\n",
            "lecturers": "Lecturer,Choice 1,Choice 2,Department\nRoy,Ben,Ana,X\nSen,Ana,Ben,X\n",
        }
        for role, table in tables.items():
            (tmp_path / f"{role}.csv").write_text(table)
        inputs = "".join(f'{role} = "{role}.csv"\n' for role in tables)
        (tmp_path / "plan.toml").write_text(f"[inputs]\n{inputs}[[rules]]\n{text}")
        return mp.read_plan(tmp_path / "plan.toml")

    return with_rules


def test_a_plan_takes_attributes_from_all_three_tables(plan):
    tutors = plan('rule = "conflict"\nleft = "tutor"\nright = "lecturer"').solve()
    assert tutors.matching.to_dict() == {"Ana": "Optics", "Ben": "Tides"}
    assert tutors.instance.projects.minimums() == {"Optics": 0, "Tides": 1}
    shared = plan('rule = "limit"\nper = ["right.department"]\nmost = 1').solve()
    assert shared.matching.to_dict() == {"Ana": "Tides"}
    with pytest.raises(mp.InputError, match=r"projects\.csv.*right\.departmant.*'Department'"):
        plan('rule = "limit"\nper = ["right.departmant"]\nmost = 1').read()
