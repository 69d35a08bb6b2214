"""An assignment as each reviewer and paper sees it."""

import functools
import warnings

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Moves
from matchproof.wording import listing
from matchproof_reviewers.model import Assignment, Conference, Longs, among
from matchproof_reviewers.quotas import Quotas, quotas_of, span
from matchproof_reviewers.ruling import ends

_SHOWN = 5


class Explainer:
    """Tells a reviewer or a paper what it has, and where its keener pairs went."""

    def __init__(self, result: mp.Result) -> None:
        assert isinstance(result.matching, Assignment)
        self._assignment: Assignment = result.matching
        self._conference: Conference = result.matching.conference
        self._quotas: Quotas = quotas_of(result.matching)

    def __call__(self, role: str, name: str) -> list[str]:
        """Return the outcome, and then the reasons."""
        conference, agent = self._conference, self._conference.roles[role].number(name)
        other = "papers" if role == "reviewers" else "reviewers"
        partners = np.arange(len(conference.roles[other]))
        pairs = conference.pairs(*((agent, partners) if other == "papers" else (partners, agent)))
        level, held = conference.level_of(pairs), among(pairs, self._assignment.pairs)
        least, most = (bound[agent] for bound in self._quotas.of(role))
        quota = "Its load must be" if other == "papers" else "The reviews that it needs:"
        lines = [f"{self._outcome(role, agent, most=50)}.", f"{quota} {span(least, most)}."]
        stated = conference.stated
        for words, given in (("Forced", stated.forced), ("Conflicts", stated.conflicts)):
            if len(found := np.flatnonzero(among(pairs, given))):
                lines.append(f"{words}: {listing(conference.roles[other].at(found))}.")
        if conference.rules:
            lines += self._fixed(pairs, other)
            lines += self._struck(pairs, other)
        worst = level[held].max() if held.any() else len(conference.levels)
        keener = np.flatnonzero(~held & (level >= 0) & (level < worst))
        for partner in keener[np.argsort(level[keener], kind="stable")][:_SHOWN].tolist():
            missed = f"{conference.roles[other][partner]} ({conference.label(level[partner])})"
            line = f"Not {missed}: {self._outcome(other, partner)}."
            obstacle = self._obstacle(pairs[partner])
            lines.append(f"{line} {obstacle}" if obstacle else line)
        if len(keener) > _SHOWN:
            lines.append(f"Likewise for {len(keener) - _SHOWN:,} more.")
        if not len(keener) and held.any():
            other_pair = "other pair" if len(self._struck_among(pairs)) else "pair"
            lines.append(f"No {other_pair} of higher interest was passed over.")
        return lines

    def _fixed(self, pairs: Longs, other: str) -> list[str]:
        """Name each rule that fixes some of an agent's pairs, with the partners in those."""
        conference = self._conference
        partners = np.flatnonzero(among(pairs, conference.candidates))
        candidates = np.searchsorted(conference.candidates, pairs[partners])
        fixed_by = conference.rules.fixed_by[candidates]
        lines = []
        for at, rule in enumerate(conference.rules.stated):
            names = conference.roles[other].at(partners[fixed_by == at])
            if names:
                lines.append(f"Fixed by {rule.title}: {listing(names)}.")
        return lines

    def _struck(self, pairs: Longs, other: str) -> list[str]:
        """Name each rule that strikes some of an agent's pairs, and say why for the keenest."""
        conference = self._conference
        rules = conference.rules
        partners = self._struck_among(pairs)
        partners = partners[np.argsort(conference.stated.level_of(pairs[partners]), kind="stable")]
        struck_by = self._struck_by[np.searchsorted(conference.struck, pairs[partners])]
        lines = []
        for at, rule in enumerate(rules.stated):
            own = partners[struck_by == at]
            if len(own):
                names = conference.roles[other].at(own)
                reviewer, paper = conference.ends(pairs[own[0]])
                why = rules.why_struck(rule, int(reviewer), int(paper))
                lines.append(f"Ruled out by {rule.title}: {listing(names)}. For {names[0]}: {why}")
        return lines

    def _struck_among(self, pairs: Longs) -> Longs:
        return np.flatnonzero(among(pairs, self._conference.struck))

    @functools.cached_property
    def _struck_by(self) -> Ints:
        conference = self._conference
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mp.InputWarning)  # They were given when it was read.
            return conference.rules.struck_by(*ends(conference, conference.struck))

    def _obstacle(self, pair: Longs) -> str | None:
        """Name a rule that a pair would break in place of any less keen one of the same paper."""
        conference, assignment = self._conference, self._assignment
        if all(rule.effect != "limits" for rule in conference.rules.stated):
            return None
        level = conference.level_of(np.array([pair]))[0]
        rivals = (assignment.paper == conference.ends(pair)[1]) & (assignment.level > level)
        formed = [int(np.searchsorted(conference.candidates, pair))]
        ended = np.searchsorted(conference.candidates, assignment.pairs[rivals]).tolist()
        breaches = [self._moves.obstacle(formed, [rival]) for rival in ended]
        if not breaches or None in breaches:
            return None
        rival = conference.reviewers[assignment.reviewer[rivals][0]]
        return f"Taking the place of {rival}, who is less keen, would break {breaches[0]}."

    @functools.cached_property
    def _moves(self) -> Moves:
        return Moves(self._conference.rules, self._assignment.matched)

    def _outcome(self, role: str, agent: int, most: int = _SHOWN) -> str:
        conference, assignment = self._conference, self._assignment
        other = "papers" if role == "reviewers" else "reviewers"
        own: Longs = np.flatnonzero(assignment.holders(role) == agent)
        own = own[np.argsort(assignment.level[own], kind="stable")]
        names = conference.roles[other].at(assignment.holders(other)[own])
        labels = map(conference.label, assignment.level[own].tolist())
        partners = listing(list(map("{} ({})".format, names, labels)), most=most)
        name = conference.roles[role][agent]
        if role == "reviewers":
            return f"{name} reviews {partners or 'nothing'}"
        return f"{name} is reviewed by {partners or 'nobody'}"
