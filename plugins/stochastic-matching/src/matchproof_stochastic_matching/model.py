"""A graph whose edges may not exist, and the matchings that probing it can end in.

A probe of an edge succeeds with the edge's probability, and then its two agents are matched for
good. A failure costs each of them one unit of patience, and an agent with none left is gone. An
edge is open while it is unprobed, its probability is above 0, and both its agents are still there.

Agents are numbered in order of name, and edges in order of their agents. So nothing that follows
from the numbers, such as a tie between two probabilities, depends on the layout of a file. Only
`shuffled` numbers the agents otherwise, for a solver.
"""

import functools
import json
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints, Names, check_keys, numbered_pairs
from matchproof.wording import count, quote, suggest
from matchproof_stochastic_matching import form

PROBLEM = "stochastic-matching"
UNPROBED, SUCCEEDED, FAILED = 0, 1, 2
_MOST_NAMED = 20  # Each suggestion compares a name with every other.

Wide = NDArray[np.int64]
Floats = NDArray[np.float64]


@attrs.frozen(eq=False, repr=False)
class StochasticGraph:
    """Pairs that may suit each other, each agent's patience, and the outcomes so far.

    Build one with `of`, `from_arrays` or `matchproof.read`, and add outcomes with `after`.

    Attributes:
        agents: Their names, in order.
        patience: The failures after which each agent leaves; 2**31 - 1 if there is no limit.
        first: Each edge's agent of lower number.
        second: Each edge's other agent.
        numerator: That of each edge's probability, in lowest terms.
        denominator: Likewise.
        outcome: For each edge: 0 unprobed, 1 succeeded, 2 failed.

    >>> graph = StochasticGraph.of([("Ana", "Bo", 0.5), ("Bo", "Cy", "1/3")], patience=2)
    >>> graph.after([("Ana", "Bo", "failure")])
    <StochasticGraph: 3 agents, 2 edges, 1 open>
    """

    problem: ClassVar[str] = PROBLEM
    agents: Names
    patience: Ints
    first: Ints
    second: Ints
    numerator: Wide
    denominator: Wide
    outcome: Ints

    def __attrs_post_init__(self) -> None:
        for array in attrs.astuple(self, recurse=False)[1:]:
            array.flags.writeable = False

    @classmethod
    def of(
        cls,
        edges: Iterable[Any],
        patience: int | Mapping[Any, int | None] | None = None,
        *,
        place: form.Place = "edges[{}]".format,
    ) -> "StochasticGraph":
        """Take rows of two names and a probability.

        Args:
            edges: The rows. A probability is a number, a Fraction, or text such as "1/3".
            patience: One figure for all, or one for every agent by name. None is no limit.
            place: Names a row in messages.
        """
        rows = list(form.triples(edges, "edges", form.probability, place))
        named = [name for row in rows for name in row[:2]]
        names, limits = form.roster(patience, named)
        ends = _numbers(names, named, place, "has no patience. Add one, or correct the name.")
        ratios = np.array([row[2] for row in rows], np.int64).reshape(-1, 2)
        return _arranged(names, np.array(limits), ends.reshape(-1, 2), ratios, place)

    @classmethod
    def from_arrays(
        cls,
        agents: Iterable[Any] | int,
        ends: ArrayLike,
        probability: ArrayLike,
        patience: ArrayLike | None = None,
    ) -> "StochasticGraph":
        """Take names or their count, two agents' numbers for each edge, and its probability."""
        names, pairs, chance = Names(agents), np.asarray(ends), np.asarray(probability)
        limits = np.asarray(0 if patience is None else patience)
        if pairs.shape != (chance.size, 2) or not _within(pairs, "iu", len(names) - 1):
            raise mp.InputError(
                f"ends must hold two numbers below {len(names):,} for each probability."
            )
        if chance.ndim != 1 or not _within(chance, "iuf", 1):
            raise mp.InputError("probability must be a flat array of numbers from 0 to 1.")
        if limits.shape not in ((), (len(names),)) or not _within(limits, "iu", form.MOST_PATIENCE):
            raise mp.InputError(
                f"patience must be a whole number from 0 to {form.MOST_PATIENCE:,}, or one for "
                "each agent."
            )
        ratios = np.full(pairs.shape, form.FINEST)
        ratios[:, 0] = np.rint(chance.astype(np.float64) * form.FINEST)
        limits = np.broadcast_to(form.UNLIMITED if patience is None else limits, len(names))
        return _arranged(names, limits, pairs.astype(np.int64), ratios, "ends[{}]".format)

    def after(
        self, outcomes: Iterable[Any], *, place: form.Place = "outcomes[{}]".format
    ) -> "StochasticGraph":
        """Return the graph once more probes are made. An outcome that is repeated counts once.

        Args:
            outcomes: Rows of two names and "success" or "failure", or True or False.
            place: Names a row in messages.
        """
        rows = list(form.triples(outcomes, "outcomes", form.succeeded, place))
        named = [name for row in rows for name in row[:2]]
        ends = _numbers(self.agents, named, place, "is not a known name. Correct it.")
        outcome, faults = self.outcome.copy(), []
        probes, successes = self.degrees(outcome != UNPROBED), self.degrees(outcome == SUCCEEDED)
        for at, edge in enumerate(self.find(ends[::2], ends[1::2]).tolist()):
            one, other, success = rows[at]
            pair, seen = f"{quote(one)} and {quote(other)}", SUCCEEDED if success else FAILED
            if edge < 0:
                faults.append(f"{place(at)}: {pair} have no edge. Add it, or correct the names.")
            elif outcome[edge] == UNPROBED:
                outcome[edge] = seen
                for agent in ends[2 * at : 2 * at + 2]:
                    probes[agent] += 1
                    successes[agent] += success
                    who, patience = (
                        f"{place(at)}: {quote(self.agents[agent])}",
                        self.patience[agent],
                    )
                    if success and successes[agent] > 1:
                        faults.append(f"{who} succeeds twice, but leaves at a success. Keep one.")
                    elif probes[agent] == patience + np.int64(1):
                        faults.append(
                            f"{who} has {count(probes[agent], 'probe')} and a patience of "
                            f"{patience}. Raise the patience, or remove an outcome."
                        )
            elif outcome[edge] != seen:
                faults.append(f"{place(at)}: {pair} both succeed and fail. Keep one outcome.")
        if faults:
            raise mp.InputError(*faults)
        return attrs.evolve(self, outcome=outcome)

    @property
    def roles(self) -> dict[str, Names]:
        """The names, by role."""
        return {"agents": self.agents}

    @property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        has = {"patience": (self.patience != form.UNLIMITED).any(), "outcomes": self.outcome.any()}
        return frozenset(filter(has.get, has))

    @functools.cached_property
    def probability(self) -> Floats:
        """Each edge's probability, as the nearest float."""
        return self.numerator / self.denominator

    @functools.cached_property
    def settled(self) -> Wide:
        """The edges that have succeeded."""
        return np.flatnonzero(self.outcome == SUCCEEDED)

    @functools.cached_property
    def patience_left(self) -> Ints:
        """The probes that each agent can still take part in: 0 once matched."""
        left = self.patience - self.degrees(self.outcome == FAILED)
        return np.where(self.degrees(self.settled) > 0, 0, left).astype(np.int32)

    @functools.cached_property
    def is_open(self) -> Flags:
        """Whether each edge can be probed."""
        here = self.patience_left > 0
        fresh: Flags = (self.outcome == UNPROBED) & (self.numerator > 0)
        return fresh & here[self.first] & here[self.second]

    @functools.cached_property
    def open_edges(self) -> Wide:
        """The edges that can be probed."""
        return np.flatnonzero(self.is_open)

    def degrees(self, edges: Wide | Flags) -> Wide:
        """Count some edges at each agent."""
        ends = np.concatenate([self.first[edges], self.second[edges]])
        return np.bincount(ends, minlength=len(self.agents))

    def find(self, ones: Ints, others: Ints) -> Wide:
        """Return the edge between each two agents, or -1 where there is none."""
        wanted = np.minimum(ones, others).astype(np.int64) * len(self.agents)
        wanted += np.maximum(ones, others)
        at = np.searchsorted(self._keys, wanted)
        return np.where(self._keys[at] == wanted, at, -1)

    def exact(self, edge: int) -> Fraction:
        """Return an edge's probability."""
        return Fraction(int(self.numerator[edge]), int(self.denominator[edge]))

    def pairs(self, edges: Wide | list[int]) -> list[list[str]]:
        """Return the names at the ends of some edges."""
        ends = self.agents.at(self.first[edges]), self.agents.at(self.second[edges])
        return list(map(list, zip(*ends, strict=True)))

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        chances = map(form.written, self.numerator.tolist(), self.denominator.tolist())
        edges = zip(self.pairs(np.arange(len(self.first))), chances, strict=True)
        limits = [None if each == form.UNLIMITED else each for each in self.patience.tolist()]
        body = {
            "patience": dict(zip(self.agents, limits, strict=True)),
            "edges": [[*pair, chance] for pair, chance in edges],
        }
        if len(probed := np.flatnonzero(self.outcome)):
            body["outcomes"] = self.log(probed, self.outcome[probed] == SUCCEEDED)
        return body

    def log(self, edges: Wide, success: Flags) -> list[list[str]]:
        """Return probes as rows of two names and an outcome."""
        words = [form.SUCCESS if each else form.FAILURE for each in success.tolist()]
        return [[*pair, word] for pair, word in zip(self.pairs(edges), words, strict=True)]

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning."""
        yield json.dumps(list(self.agents)).encode()
        columns = self.first, self.second, self.numerator, self.denominator, self.outcome
        for column in (self.patience, *columns):
            yield column.astype("<i8").tobytes()

    @functools.cached_property
    def _keys(self) -> Wide:
        size = len(self.agents)
        return np.append(self.first.astype(np.int64) * size + self.second, size**2)

    def __repr__(self) -> str:
        sizes = f"{count(len(self.agents), 'agent')}, {count(len(self.first), 'edge')}"
        return f"<StochasticGraph: {sizes}, {len(self.open_edges):,} open>"


class Matches(mp.Matching):
    """Pairs of agents, by number and in ascending order. They are not known to be feasible."""

    def __init__(self, graph: StochasticGraph, ones: Ints, others: Ints) -> None:
        first, second = np.minimum(ones, others), np.maximum(ones, others)
        order = np.lexsort((second, first))
        self.graph, self.first, self.second = graph, first[order], second[order]
        self.edges = graph.find(self.first, self.second)

    def groups(self) -> list[tuple[str, ...]]:
        """Return the pairs by name."""
        names = self.graph.agents
        return list(zip(names.at(self.first), names.at(self.second), strict=True))

    def to_dict(self) -> dict[str, str]:
        """Map each matched agent to their partner."""
        return {pair[side]: pair[1 - side] for pair in self.groups() for side in (0, 1)}

    def __len__(self) -> int:
        return len(self.first)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matches) and self.groups() == other.groups()

    def __hash__(self) -> int:
        return hash(tuple(self.groups()))

    def __repr__(self) -> str:
        return f"<{count(len(self), 'pair')}: {quote(self.groups()[:8])}>"


def as_matches(graph: StochasticGraph, given: Any) -> Matches:
    """Take any matching: Matches, a dict, or a list of pairs of names."""
    if isinstance(given, Matches) and given.graph is graph:
        return given
    return Matches(graph, *numbered_pairs(graph.agents, graph.agents, given, pool=True))


def load(body: dict[str, Any]) -> StochasticGraph:
    """Build a graph from the body of its file."""
    check_keys(body, ["edges", "patience", "outcomes"], needed=["edges"])
    return StochasticGraph.of(body["edges"], body.get("patience")).after(body.get("outcomes", ()))


def shuffled(graph: StochasticGraph, run: mp.Run) -> StochasticGraph:
    """Return the same graph with its agents numbered by ticket, and its edges in their order."""
    drawn = run.by_ticket(graph.agents)
    ends = np.argsort(drawn).astype(np.int32)[np.stack([graph.first, graph.second])]
    first, second = np.sort(ends, axis=0)
    order = np.lexsort((second, first))
    columns: list[Any] = [first, second, graph.numerator, graph.denominator, graph.outcome]
    names = Names(graph.agents.at(drawn))
    return StochasticGraph(names, graph.patience[drawn], *(column[order] for column in columns))


def check_feasible(graph: StochasticGraph, matches: Matches) -> mp.Verdict:
    """Check that it keeps the successes so far, and adds only open edges that share nobody."""
    edges = matches.edges
    for at in np.flatnonzero(edges < 0)[:1]:
        pair = matches.groups()[at]
        return mp.refuted(f"{pair[0]} and {pair[1]} have no edge.", [pair])
    for agent in np.flatnonzero(graph.degrees(edges) > 1)[:1]:
        return mp.refuted(f"{graph.agents[agent]} is matched twice.", [[graph.agents[agent]]])
    for lost in graph.pairs(np.setdiff1d(graph.settled, edges)[:1]):
        return mp.refuted(f"{lost[0]} and {lost[1]} have succeeded, and must be matched.", [lost])
    for edge in edges[~graph.is_open[edges] & (graph.outcome[edges] != SUCCEEDED)][:1]:
        (shut,) = graph.pairs([edge])
        return mp.refuted(
            f"{shut[0]} and {shut[1]} are matched, but {why_shut(graph, edge)}.", [shut]
        )
    return mp.verified()


def why_shut(graph: StochasticGraph, edge: int) -> str:
    """Say why an edge is not open."""
    if graph.outcome[edge] != UNPROBED:
        return (
            f"their probe has already {'failed' if graph.outcome[edge] == FAILED else 'succeeded'}"
        )
    if not graph.numerator[edge]:
        return "their probability is 0"
    one, other = graph.first[edge], graph.second[edge]
    return f"{graph.agents[other if graph.patience_left[one] else one]} takes no more probes"


def _within(values: NDArray[Any], kinds: str, most: int) -> bool:
    if not values.size:
        return True
    return values.dtype.kind in kinds and bool(((values >= 0) & (values <= most)).all())


def _numbers(names: Names, named: list[str], place: form.Place, cause: str) -> Ints:
    """Number the two names of each row."""
    try:
        return names.look_up(named)
    except KeyError:
        faults: dict[str, str] = {}
    for at, name in enumerate(named):
        if name not in names and name not in faults:
            nearest = suggest(name, names) if len(faults) < _MOST_NAMED else ""
            hint = f" {nearest}" if nearest.startswith(("Did", "Its")) else ""
            faults[name] = f"{place(at // 2)}: {quote(name)} {cause}{hint}"
    raise mp.InputError(*faults.values())


def _arranged(
    names: Names, patience: NDArray[Any], ends: NDArray[Any], ratios: Wide, place: form.Place
) -> StochasticGraph:
    by_name = names.alphabetical
    ones, others = np.argsort(by_name)[ends.T]
    first, second = np.minimum(ones, others), np.maximum(ones, others)
    keys = first * len(names) + second
    order = np.argsort(keys, kind="stable")
    faults = [
        f"{place(at)}: {quote(names[ends[at, 0]])} is paired with itself. Remove the edge."
        for at in np.flatnonzero(ones == others).tolist()
    ]
    for at in np.sort(order[1:][np.diff(keys[order]) == 0]).tolist():
        one, other = map(quote, names.at(ends[at]))
        faults.append(
            f"{place(at)}: {one} and {other} already have an edge, either way round. Keep one."
        )
    if faults:
        raise mp.InputError(*faults)
    numerator, denominator = ratios[order].T
    common = np.gcd(numerator, denominator)
    return StochasticGraph(
        Names(names.at(by_name)),
        patience[by_name].astype(np.int32),
        first[order].astype(np.int32),
        second[order].astype(np.int32),
        numerator // common,
        denominator // common,
        np.zeros(len(order), np.int32),
    )
