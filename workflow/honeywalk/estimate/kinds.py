"""Two kinds of walker among the tracks, told apart by their likelihood and not by where they went.

A role by distance is an outcome of the walk: a scout that happens to turn home is called a recruit. A walk
fitted to such a role gets a pull that no animal has. So the tracks are fitted as a mixture of two simple
walks, by expectation–maximisation, and each track's kind is drawn from its chance of being a scout. Kinds
drawn so are distributed as the true ones are, and whatever is fitted to them is free of that selection.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.special import expit

from honeywalk.arrays import BoolArray, FloatArray, IntArray, changes
from honeywalk.estimate.evidence import Evidence
from honeywalk.estimate.selection import LEAST_GAIN, ModelSelection
from honeywalk.estimate.stays import Stays

# The shares of visits at which waits are cut into classes. A class does not mind how long a rest was, so one
# long rest cannot decide a track's kind.
WAIT_SHARES = (0.25, 0.5, 0.75, 0.9)
MOST_ROUNDS, SETTLED = 300, 0.01
# Each kind's chances are shrunk towards those of all tracks by this many imagined cases.
PRIOR = 2.0
# A chance counts as a parameter if it rests on this many cases.
FEWEST_CASES = 20
# The kinds stand for the roles only if one kind's shares of the two roles' visits differ by this much.
LEAST_AGREEMENT = 0.25
# Kinds are alike if knowing a visit's kind gains less log-likelihood than this.
ALIKE = 0.01

# Cases of some alternatives: the visit of each, its group, its outcome within that group, and its weight.
Cases = tuple[IntArray, IntArray, IntArray, FloatArray]


def drawn_scouts(evidence: Evidence, far: BoolArray, rng: np.random.Generator) -> BoolArray | None:
    """Whether each visit's track is drawn as a scout. None if the roles are not two kinds of walker.

    `far` says of each visit whether its track is a scout's by distance.
    """
    kinds = Kinds.of(evidence, far)
    chance = kinds.scout_chances()
    return None if chance is None else (rng.random(len(chance)) < chance)[kinds.track]


def terms_of_mixing(together: ModelSelection, kinds: Sequence[ModelSelection]) -> frozenset[str]:
    """The terms that all tracks `together` may show only because they are a mixture of these kinds.

    Where one kind keeps near the nest, a move's place and the turn before it hint at who made it. Those terms
    must therefore gain something within the kinds. Modes can stand for the kinds themselves, which is worth
    their cost unless the kinds are alike.
    """
    if together.forced or not all(kind.enough for kind in kinds):
        return frozenset()

    def gain(kind: ModelSelection, term: str) -> float:
        totals = {spec: kind.scores(spec).sum() for spec in kind.specs}
        return float(max(totals.values()) - max(x for spec, x in totals.items() if term not in spec.terms))

    idle = {term for term in ("memory", "home", "place") if sum(gain(x, term) for x in kinds) <= LEAST_GAIN}
    apart, mixed = (sum(x.scores(x.plain).sum() for x in part) for part in (kinds, [together]))
    if apart - mixed < ALIKE * together.stays.scored.sum():
        idle.add("modes")
    return frozenset(idle.difference(*(kind.spec.terms for kind in kinds)))


@dataclass(frozen=True, eq=False)
class Kinds:
    """`counts` has a row for each track, and a column for each outcome. The chances in one `group` sum to 1.

    `track` is each visit's row, and `far` says which tracks are scouts by distance.
    """

    counts: sparse.csr_array
    group: IntArray
    track: IntArray
    far: BoolArray

    @classmethod
    def of(cls, evidence: Evidence, far: BoolArray) -> Self:
        stays = evidence.stays
        begins = changes(stays.given.visits.track)
        track, blocks, groups = np.cumsum(begins) - 1, [], [np.empty(0, int)]
        for cases in (_turns(evidence), _waits(stays), _ends(stays), _starts(stays)):
            (visit, group, outcome, weight), kept = cases, cases[-1] > 0
            visit, group, outcome, weight = visit[kept], group[kept], outcome[kept], weight[kept]
            n_outcomes = outcome.max(initial=0) + 1
            cells, cell = np.unique(group * n_outcomes + outcome, return_inverse=True)
            blocks.append(sparse.csr_array((weight, (track[visit], cell)), (begins.sum(), len(cells))))
            groups.append(sum(map(len, groups)) + np.unique(cells // n_outcomes, return_inverse=True)[1])
        return cls(sparse.csr_array(sparse.hstack(blocks)), np.concatenate(groups), track, far[begins])

    def scout_chances(self) -> FloatArray | None:
        """Each track's chance of being a scout, or None if the roles are not two kinds of walker."""
        (chance, gain), totals = self._fitted(), self.counts.sum(axis=0)
        telling = np.bincount(self.group, totals)[self.group] >= FEWEST_CASES
        n_parameters = telling.sum() - len(np.unique(self.group[telling])) + 1
        of_visit, far = chance[self.track], self.far[self.track]
        agreement = of_visit[far].mean() - of_visit[~far].mean()
        # Schwarz's criterion, with the tracks as the cases.
        if gain < n_parameters * max(math.log(len(chance)) / 2, 1) or abs(agreement) < LEAST_AGREEMENT:
            return None
        return chance if agreement > 0 else 1 - chance

    def _fitted(self) -> tuple[FloatArray, float]:
        """Each track's chance of being of the first kind, and the log-likelihood that a second kind gains.

        The search starts from the roles by distance.
        """
        chance, totals = np.where(self.far, 0.9, 0.1), self.counts.sum(axis=0)
        pooled, gain = self._shares(totals), -math.inf
        for _ in range(MOST_ROUNDS):
            sizes = np.array([chance, 1 - chance])
            logs = [np.log(self._shares(seen + PRIOR * pooled) / pooled) for seen in sizes @ self.counts]
            shares = (sizes.sum(axis=1) + 0.5) / (len(chance) + 1)
            first, second = (self.counts @ np.transpose(logs) + np.log(shares)).T
            chance, before, gain = expit(first - second), gain, float(np.logaddexp(first, second).sum())
            if abs(gain - before) < SETTLED:
                break
        return chance, gain

    def _shares(self, counts: FloatArray) -> FloatArray:
        return counts / np.bincount(self.group, counts)[self.group]


def _turns(evidence: Evidence) -> Cases:
    """The turn and its way to or from the nest, among those that the junction offered."""
    ways = evidence.ways(0)
    facts, group = ways.options.facts, ways.options.group
    outcome = np.unique(facts["plain_turn"] * 3 + facts["way"], return_inverse=True)[1]
    offered = np.zeros((group.max(initial=0) + 1, outcome.max(initial=0) + 1), int)
    np.add.at(offered, (group, outcome), 1)
    offer = np.unique(offered, axis=0, return_inverse=True)[1].ravel()
    chose = evidence.stays.choices[ways.visit]
    option = ways.option[chose]
    return ways.visit[chose], offer[group[option]], outcome[option], np.ones(len(option))


def _waits(stays: Stays) -> Cases:
    """Whether a visit ended within each class of wait that it reached, by the kind of junction."""
    rows = np.flatnonzero(stays.scored & stays.timed)
    wait, left = stays.wait[rows], stays.exit[rows] >= 0
    edges = np.unique(np.quantile(wait, WAIT_SHARES, method="lower")) if len(rows) else np.empty(0)
    outlasted = (wait + ~left)[:, None] > edges
    reached = np.column_stack([np.ones(len(rows), bool), outlasted])[:, :-1]
    visit, edge = np.nonzero(outlasted | (reached & left[:, None]))
    group = np.minimum(stays.degree[rows[visit]], 3) * len(edges) + edge
    return rows[visit], group, outlasted[visit, edge].astype(int), np.ones(len(visit))


def _ends(stays: Stays) -> Cases:
    """Whether a track ended: at each visit to the nest, and in each step elsewhere."""
    nest, junction, rows = stays.bearings.nest, stays.at.junction, np.flatnonzero(stays.scored | ~stays.opens)
    rows = rows[~stays.view.edge[junction[rows]]]
    last = np.roll(changes(stays.given.visits.track), -1)[rows]
    at_home = np.zeros(len(rows), bool) if nest is None else junction[rows] == nest
    went_on = np.where(at_home, ~last, stays.wait[rows])
    outcome, weight = np.repeat([0, 1], len(rows)), np.append(went_on, last).astype(float)
    return np.tile(rows, 2), np.tile(at_home, 2).astype(int), outcome, weight


def _starts(stays: Stays) -> Cases:
    """How far from the nest a track began, by factors of two."""
    nest, rows = stays.bearings.nest, np.flatnonzero(changes(stays.given.visits.track))
    hops = (
        np.zeros(len(rows)) if nest is None else stays.bearings.arena.hops_from(nest)[stays.at.junction[rows]]
    )
    band = np.log2(np.nan_to_num(hops, posinf=0) + 1).astype(int)
    return rows, np.zeros(len(rows), int), band, np.ones(len(rows))
