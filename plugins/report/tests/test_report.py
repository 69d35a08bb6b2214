import base64
import html
import json
import re
import zlib
from pathlib import Path
from unittest.mock import Mock

import attrs
import pytest

import matchproof as mp
from matchproof_report.amounts import readable
from matchproof_report.charts import rank_charts, share
from matchproof_report.page import render
from matchproof_report.people import packed

HALLS = mp.TwoSided(
    left={"Ana": ["North", "East"], "Bo": ["North"], "Cy": ["North"], "Zoë": ["North", "East"]},
    right={"North": ["Bo", ["Ana", "Cy"], "Zoë"], "East": ["Zoë", "Ana"], "Shut": []},
    capacities={"North": 2, "East": 3, "Shut": 0},
)
STABLE = {"Ana": "North", "Bo": "North", "Zoë": "East"}
RING = mp.Roommates({"A": ["B", "C"], "B": ["C", "A"], "C": ["A", "B"]})
RING_PROOF = {"no-stable-matching": [["A", "B", "C"]]}
HOSTILE = [
    "<script>window.ran = 1</script>",
    "</script><img src=x onerror='window.ran = 1'>",
    "<!--<script>",
    '"><b>&amp; {{ 7 * 7 }}',
]


def words(result):
    page = re.sub(r"(?s)<(style|script)>.*?</\1>", "", render(result).decode())
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.fixture
def show(browser, tmp_path):
    def shown(result, title=None, **size):
        (tmp_path / "page.html").write_bytes(render(result, title))
        browser.open(tmp_path / "page.html", **size)
        return browser

    yield shown
    assert not browser.complaints


def test_a_verified_matching():
    page = words(mp.verify(HALLS, STABLE))
    assert "This matching passed every check" in page
    assert "Verified stable No two would both rather" in page
    assert (
        "3 of 4 are matched 50% have a first choice 75% have a top-3 choice 2 of 5 places" in page
    )
    assert "Left 4 agents 1st 2 50% 2nd 1 25% Unmatched 1 25%" in page
    assert "North 2 of 2 4 4 position 2, a tie of 2" in page
    assert "East 1 of 3 2 0 not full Shut 0 of 0 0 0 no places" in page
    assert "Ana · North Bo · North Zoë · East Unmatched: Cy" in page


def test_a_refuted_claim_shows_its_counterexample():
    page = words(mp.verify(HALLS, {"Ana": "North", "Cy": "North", "Zoë": "East"}))
    assert "This answer is refuted Do not use it. It fails: stable." in page
    assert "Refuted stable The claim was: No two" in page
    assert "Counterexample: Bo and North" in page


def test_an_infeasible_matching_gets_no_figures():
    page = words(mp.verify(HALLS, {"Ana": "North", "Nobody": "East"}))
    assert "This matching breaks the rules" in page
    assert "'Nobody'" in page
    assert "Choices received" not in page
    assert "Verified" not in page


def test_none_exists_is_called_proved_only_when_it_is():
    assert "It is proved that no solution exists" in words(mp.verify(RING, None, RING_PROOF))
    assert "No solution is said to exist" in words(mp.verify(RING, None))
    forged = {"no-stable-matching": [["A", "C", "B"]]}
    assert "This answer is refuted" in words(mp.verify(RING, None, forged))


def test_unproven_and_timed_out_results():
    stored = mp.verify(HALLS, STABLE).to_json()
    unknown = stored | {"certificate": [{"claim": "best", "verdict": "verified"}]}
    page = words(mp.verify(HALLS, unknown))
    assert "1 claim could not be proved" in page
    assert "Not proved best No installed plugin can check" in page
    late = stored | {"status": "timed-out", "matching": None, "certificate": []}
    assert "No answer was found in the time allowed" in words(mp.verify(HALLS, late))


def test_figures_that_nothing_recomputes_are_set_apart():
    stored = mp.verify(HALLS, STABLE).to_json() | {"details": {"size": 3, "joy": 9}}
    page = words(mp.verify(HALLS, stored))
    assert "Figures, recomputed size = 3 Figures, as reported joy = 9" in page


def test_a_group_with_only_a_minimum_shows_no_limit():
    groups = {"Ng": {"members": ["P"], "minimum": 1}}
    page = words(mp.verify(mp.OneSided({"Ana": ["P"]}, ["P"], groups=groups), {"Ana": "P"}))
    assert "P 1 of 1 " in page
    assert "Ng 1, with no limit" in page


def test_one_sided_has_groups_and_no_cutoffs():
    groups = {"Ng": {"members": ["P", "Q"], "capacity": 1}}
    market = mp.OneSided({"Ana": ["P"], "Bo": ["P", "Q"]}, ["P", "Q"], groups=groups)
    page = words(mp.verify(market, {"Ana": "P"}))
    assert "P 1 of 1 2 2 Q 0 of 1 1 0" in page
    assert "Members First choices Ng 1 of 1 2 2" in page
    assert "Cutoff" not in page


def test_roommates_have_one_chart_and_no_places():
    page = words(mp.verify(RING, {"A": "B"}, "feasible"))
    assert "Agents 3 agents 1st 1 33% 2nd 1 33% Unmatched 1 33%" in page
    assert "Fill" not in page


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
@pytest.mark.parametrize("problem", mp.installed(mp.Problem), ids=lambda problem: problem.name)
def test_every_installed_problem_has_a_page_in_its_edge_cases(problem):
    for data in problem.oracle.edge_cases().values():
        instance = mp.from_json({"problem": problem.name} | data)
        matching = next(iter(problem.oracle.matchings(instance)), None)
        expected = "No solution is said" if matching is None else "This matching is valid"
        assert expected in words(
            mp.verify(instance, matching, ["feasible"] * (matching is not None))
        )


def test_many_ranks_are_gathered_in_bands():
    (chart,) = rank_charts({"right": {"North": list(range(23)), "East": []}})
    assert [(bar.label, bar.number) for bar in chart.bars] == [
        *[("1st", 1), ("2nd", 1), ("3rd", 1), ("4–5th", 2), ("6–10th", 5), ("11–20th", 10)],
        *[("21–23rd", 3), ("Unmatched", 1)],
    ]


def test_a_share_never_rounds_to_all_or_none():
    assert [share(part, 1000) for part in (0, 1, 999, 1000)] == ["0%", "<1%", ">99%", "100%"]


def test_the_command_checks_a_result_afresh(cli):
    mp.write(HALLS, "halls.json")
    stored = mp.verify(HALLS, STABLE).to_json()
    Path("good.json").write_text(json.dumps(stored))
    Path("bad.json").write_text(json.dumps(stored | {"matching": []}))
    assert cli("report", "halls.json", "--result", "good.json", "--output", "a.html").code == 0
    assert Path("a.html").read_bytes() == render(mp.verify(HALLS, STABLE))
    ran = cli("report", "halls.json", "--result", "bad.json", "--output", "a.html", "--title", "T")
    assert (ran.code, "stable is refuted" in ran.err) == (1, True)
    assert re.search("(?s)<h1>T</h1>.*This answer is refuted", Path("a.html").read_text("utf-8"))


def test_a_claim_asked_for_adds_to_the_usual_check(cli):
    mp.write(HALLS, "halls.json")
    Path("pairs.csv").write_text("Zoë,East\n", "utf-8")
    ran = cli("report", "halls.json", "--result=pairs.csv", "--claim=feasible", "--output=a.html")
    assert (ran.code, "stable is refuted" in ran.err) == (1, True)


def test_a_seed_is_shown_only_if_it_played_a_part():
    assert "Seed 7" in words(mp.solve(HALLS, "gale-shapley", seed=7))
    assert "Seed" not in words(mp.solve(HALLS, "gale-shapley", seed=7, ties="order"))


def test_everyone_can_look_up_their_ticket():
    result = mp.solve(HALLS, "gale-shapley", seed=7, ties="tickets")
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == "two-sided"]
    people = json.loads(zlib.decompress(base64.b64decode(packed(result, problem))))
    assert all(result.tickets[name] in " ".join(lines) for _, name, lines in people)


@pytest.mark.parametrize("command", ["report", "solve"])
def test_either_command_solves_and_writes_a_page(cli, command):
    mp.write(HALLS, "halls.json"), mp.write(RING, "ring.json")
    assert cli(command, "halls.json", "--output", "a.html").code == 0
    assert b"passed every check" in Path("a.html").read_bytes()
    cli("solve", "ring.json", "--solver", "irving", "--output", "none.json")
    how, code = {"report": ("--result=none.json", 0), "solve": ("--solver=irving", 3)}[command]
    assert cli(command, "ring.json", how, "--output", "a.html").code == code
    assert b"proved that no solution exists" in Path("a.html").read_bytes()


def test_nothing_is_overwritten(cli):
    before = mp.write(HALLS, "halls.json")[0].read_bytes()
    Path("link.html").hardlink_to("halls.json")
    assert "End its name in .html" in cli("report", "halls.json", "--output", "halls.json").err
    assert "this is an input" in cli("report", "halls.json", "--output", "link.html").err
    assert Path("link.html").read_bytes() == before


def test_searching(show):
    result = mp.verify(HALLS, STABLE)
    page = show(result)
    assert page.search(" ZOE") == ["Zoë"]
    assert page.texts("#found p, #found ul li") == result.explanation("Zoë")
    assert page.search("a") == ["Ana", "East"]
    assert page.texts("#found small") == ["left", "right"]
    assert page.search("nobody") == []
    assert page.texts("#status") == ["0 of 7 names found."]


def test_the_page_asks_for_nothing_else_and_fits_a_phone(show):
    page = show(mp.verify(HALLS, STABLE), width=360)
    asked = [each["request"]["url"] for each in page.seen("Network.requestWillBeSent")]
    assert [url.rpartition("/")[2] for url in asked if not url.startswith("data:")] == ["page.html"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_names_stay_text(show):
    everyone = dict.fromkeys(HOSTILE, HOSTILE)
    swapped = dict(zip(HOSTILE, reversed(HOSTILE), strict=True))
    page = show(mp.verify(mp.TwoSided(everyone, everyone), swapped), title=HOSTILE[1])
    assert page.texts("h1") == [HOSTILE[1]]
    assert page.texts(".fill tbody th") == HOSTILE
    assert f"{HOSTILE[0]} and {HOSTILE[0]}" in page.texts(".counterexample bdi")
    for name in HOSTILE:
        assert page.search(name) == [name, name]
    injected = "[window.ran, document.scripts.length, document.querySelector('[onerror]')]"
    assert page.evaluate(injected) == [None, 1, None]


def test_a_broken_figure_does_not_break_the_page(show, scratch_registry):
    drawings = {
        "bare": '<svg width="40" height="20"><script>window.ran = 1</script></svg>',
        "full": '<?xml version="1.0"?>'
        '<svg xmlns="http://www.w3.org/2000/svg" width="50" height="9"/>',
        "none": None,
        "torn": "<svg><g></section><!--",
        "other": "<p/>",
        "number": 7,
    }
    for name, svg in drawings.items():
        mp.register(mp.Figure(name=name, title=f"Test {name}", draw=lambda result, svg=svg: svg))
    mp.register(mp.Figure(name="crash", title="Test crash", draw=lambda result: 1 / 0))
    with pytest.warns(mp.PluginWarning) as caught:
        page = show(mp.verify(HALLS, STABLE))
    assert sorted(str(each.message).split()[2] for each in caught) == [
        "crash",
        "number",
        "other",
        "torn",
    ]
    widths = "[...document.querySelectorAll('img[alt^=Test]')].map(image => image.naturalWidth)"
    assert page.evaluate(widths) == [40, 50]
    assert "Test none" not in page.texts("h2")
    assert any("division by zero" in text for text in page.texts(".figure p"))
    assert (page.evaluate("window.ran"), page.search("bo")) == (None, ["Bo"])


@attrs.frozen
class Teams:
    problem, traits = "teams", frozenset()
    players: tuple

    @property
    def roles(self):
        return {"players": self.players}


def teams(explainer):
    mp.register(
        mp.Problem(
            name="teams",
            summary="Players form teams.",
            load=lambda body: Teams(tuple(body["players"])),
            dump=lambda instance: {"players": list(instance.players)},
            feasible=lambda instance, matching: mp.verified(),
            explainer=explainer,
            overview=lambda result: ["One team plays."],
            generate=None,
            oracle=None,
        )
    )
    return mp.verify(Teams(("A", "B", "C", "D")), [["A", "B", "C"]])


def test_a_plugins_own_problem(show, scratch_registry):
    page = show(teams(lambda result: lambda role, name: [f"{name} plays.", *"abcdefghij"]))
    assert page.texts(".tiles li") == ["1 group formed", "4 players"]
    assert page.texts("#overview p") == ["One team plays."]
    assert (page.search("b"), page.texts("#found p")) == (["B"], ["B plays."])
    assert page.texts("#found button") == ["and 2 more"]
    page.evaluate("document.querySelector('#found button').click()")
    assert page.texts("#found ul li") == list("abcdefghij")


def test_amounts_stand_beside_their_groups(scratch_registry):
    result = teams(lambda result: lambda role, name: ["Plays."])
    shares = Mock(groups=lambda: [("A", "B"), ("A", "C")], amounts=lambda: ["1/3", 2])
    shares.__len__ = lambda self: 2
    assert "A · B × 1/3 A · C × 2" in words(attrs.evolve(result, matching=shares))


def test_a_broken_explainer_is_named(scratch_registry):
    with pytest.raises(mp.PluginError, match="the teams problem failed to explain"):
        render(teams(lambda result: 1 / 0))


def test_printing_shows_every_row_and_no_controls(show):
    market = mp.OneSided({str(at): [str(at)] for at in range(80)}, list(range(80)))
    page = show(mp.verify(market, {at: at for at in market.left.names}))
    clipped = "(box => box.scrollHeight > box.clientHeight)(document.querySelector('.scroll'))"
    assert page.evaluate(clipped)
    assert page.capture("Page.printToPDF").startswith(b"%PDF")
    page.call("Emulation.setEmulatedMedia", media="print")
    assert not page.evaluate(clipped)
    assert not page.evaluate("document.getElementById('query').checkVisibility()")
    assert page.texts("#matching li")[-1] == "79 · 79"


def test_50_000_people_leave_the_page_small(show):
    size, places = 50_000, 500
    left = mp.Agents.from_rows(range(size + 1), [at % places for at in range(size)])
    market = mp.OneSided(left, mp.Agents.without_lists(places, capacity=100))
    page = show(mp.verify(market, {str(at): str(at % places) for at in range(size)}, "feasible"))
    assert page.search("49999") == ["49999"]
    assert page.texts("#found p") == ["49999 is matched to 499 (choice 1)."]
    assert page.search("1")[:3] == ["1", "1", "10"]
    assert len(page.texts("#found > li")) == 10
    page.evaluate("document.getElementById('more').click()")
    assert len(page.texts("#found > li")) == 20
    assert page.evaluate("document.querySelectorAll('*').length") < 15_000
    assert "300 of 500" in page.texts(".fill p")[0]


@pytest.mark.parametrize(
    ("exact", "shown"),
    [
        ("2/3", "2/3"),
        ("123456789", "123456789"),
        ("1000001/3000000", "about 0.333334"),
        ("-12345678901/7", "about -1,763,668,414.429"),
        ("100001/100000", "1.00001"),
        (f"{'1' * 5000}/{'3' * 5000}", "about 0.333333"),
    ],
    ids=lambda text: text[:20],
)
def test_long_fractions_are_shown_as_decimals(exact, shown):
    assert readable(exact) == shown


def test_details_are_shown_without_json_or_long_fractions():
    details = {"waiting": ["Ana", "Bo"], "shares": {"Cy": ["1000001/3000000", 1]}}
    page = words(attrs.evolve(mp.solve(HALLS, seed=1), details=details))
    assert "waiting = Ana, Bo; shares = Cy: (about 0.333334, 1)" in page
