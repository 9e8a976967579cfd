"""How often animals switch between the two modes of a fitted walk, and each visit's likelier mode."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray
from honeywalk.estimate.evidence import Evidence
from honeywalk.estimate.selection import LEAST_GAIN, ModelSelection, checked_stays
from honeywalk.lattice.ports import Lattice
from honeywalk.model.walks.fitted import FittedEstimator
from honeywalk.names import ALL
from honeywalk.passage.checks import whole_number
from honeywalk.stats.resampling import TAIL
from honeywalk.tables import WalkMode
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.modes import smoothed

N_DRAWS = 12
# With fewer switches than this expected in all the tracks, a rate cannot be told from zero.
FEWEST_SWITCHES = 5
NO_MODES = "The data cannot tell: two modes predict held-out animals no better than one."
NOT_TRIED = "The data were not asked: the walk's terms were fixed without modes."
NO_INTERVAL = "The data cannot tell how sure this rate is: there are too few independent units."
NO_SWITCHES = "The data cannot tell this rate from zero, so the modes may be fixed."


@dataclass(frozen=True)
class Switching:
    """How animals switch between two ways of moving, as `switching` gives it.

    Attributes
    ----------
    walk : FittedWalk
        The walk that was chosen.
    rates : pandas.DataFrame
        A row for each mode, with the columns of a study's `walk_modes.csv`. They include the chance of
        switching per move and the rate per second, with 95% intervals.
    visits : pandas.DataFrame
        The visits, with the likelier `mode` of each and its `mode_chance`. It is empty if the walk has no
        modes.
    note : str
        What the data cannot tell, such as whether there are modes at all. It is empty otherwise.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
    >>> print(hw.switching(visits, arena, nest=0).note)
    The data cannot tell: two modes predict held-out animals no better than one.
    """

    walk: FittedWalk
    rates: pd.DataFrame
    visits: pd.DataFrame
    note: str


def switching(
    visits: pd.DataFrame,
    arena: Lattice,
    nest: int | None = None,
    step_s: float | None = None,
    layouts: Mapping[str, Lattice] | None = None,
    seed: int = 0,
) -> Switching:
    """Fit a walk as `fit_walk` does, and estimate how often animals switch between two ways of moving.

    Parameters
    ----------
    visits : pandas.DataFrame
        A row for each visit, as for `fit_walk`.
    arena : Arena or SquareLattice
        The maze.
    nest : int, optional
        The junction of the nest.
    step_s : float, optional
        The length of a step, in seconds. By default it is chosen from the visits.
    layouts : dict of str to Arena, optional
        The layouts of the maze, as for `fit_walk`.
    seed : int, default 0
        The seed of the resampling behind the intervals.

    Returns
    -------
    Switching
        The `walk`, the `rates` of switching with 95% intervals, and the `visits` with their likelier modes.
        If held-out animals show no modes, its `note` says that the data cannot tell.

    Examples
    --------
    These simulated ants have only one way of moving:

    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
    >>> found = hw.switching(visits, arena, nest=0)
    >>> "modes" in found.walk.terms, len(found.visits)
    (False, 0)
    """
    rng = np.random.default_rng(whole_number(seed, "seed"))
    selection = ModelSelection(checked_stays(visits, arena, nest, step_s, layouts))
    draws = FittedEstimator(selection.spec).replicates(selection, N_DRAWS * selection.spec.modes, rng)
    rows = mode_rows(selection, draws)
    rates = pd.DataFrame(map(asdict, rows)).drop(columns="role")
    note = " ".join(dict.fromkeys(row.note for row in rows if row.note))
    return Switching(selection.walk, rates, visit_modes(selection, visits), note)


class _Decoded:
    """What the visits say of a walk's modes. Arrays have a value for each mode."""

    def __init__(self, evidence: Evidence, walk: FittedWalk) -> None:
        self.evidence, self.stays = evidence, evidence.stays
        self.moves, self.seen = evidence.hidden_chain(walk)
        joint, self.log_likelihood = smoothed(self.moves, self.seen)
        self.chance, later = joint.sum(axis=0), ~self.stays.opens
        self.n_switches = np.array([joint[0, 1] @ later, joint[1, 0] @ later])
        before = joint.sum(axis=1) * later
        self.per_move = (before * self.moves[[0, 1], [1, 0]]).sum(axis=1) / before.sum(axis=1)
        self.wait_s = self.mean(
            self.stays.wait * self.stays.step_s, self.stays.scored & (self.stays.exit >= 0)
        )

    def mean(self, values: np.ndarray, among: np.ndarray) -> FloatArray:
        with np.errstate(invalid="ignore"):
            return np.asarray(self.chance @ (values * among) / (self.chance @ among))

    @property
    def back(self) -> FloatArray:
        stays = self.stays
        return self.mean(stays.exit == stays.at.came_by, stays.choices & ~stays.opens)

    @property
    def to_goal(self) -> FloatArray:
        ways = self.evidence.ways(0, goal=True)
        aim = np.zeros(len(self.stays), int)
        aim[ways.visit] = ways.options.facts["aim"][ways.option]
        return self.mean(aim == 1, self.stays.choices & (aim > 0))

    @property
    def order(self) -> list[int]:
        """Mode 1 is the one that turns back less."""
        return np.argsort(self.back).tolist()

    @property
    def shows_switches(self) -> bool:
        """Whether the tracks are much less likely if each keeps its first mode."""
        kept = np.where(self.stays.opens, self.moves, np.eye(2)[:, :, None] + 1e-12)
        return bool((self.log_likelihood - smoothed(kept, self.seen)[1]).sum() > LEAST_GAIN)


def mode_rows(selection: ModelSelection, replicates: Sequence[FittedWalk]) -> list[WalkMode]:
    """Intervals are Student's, on the log odds of switching in the `replicates` of the selected walk."""
    from scipy.special import expit, logit, stdtrit

    if not selection.walk.switching:
        return [WalkMode(ALL, note=NOT_TRIED if selection.forced else NO_MODES)]
    modes, reach = _Decoded(selection.evidence, selection.walk), np.full(2, math.nan)
    if replicates:
        drawn = logit([_Decoded(selection.evidence, walk).per_move for walk in replicates])
        reach = -stdtrit(len(drawn) - 1, TAIL) * drawn.std(axis=0, ddof=1)
    low, high = (expit(logit(modes.per_move) + side * reach) for side in (-1, 1))
    shown = (modes.n_switches >= FEWEST_SWITCHES) & modes.shows_switches
    per_move = np.array([modes.per_move, low * shown, high])
    wait_s = modes.wait_s if selection.stays.timed else np.full(2, math.nan)
    columns = np.vstack(
        [modes.chance.mean(axis=1), modes.back, modes.to_goal, wait_s, per_move, per_move / wait_s]
    )
    notes = np.where(shown, "" if replicates else NO_INTERVAL, NO_SWITCHES).tolist()
    return [
        WalkMode(ALL, number, notes[mode], *columns[:, mode].tolist())
        for number, mode in enumerate(modes.order, 1)
    ]


def visit_modes(selection: ModelSelection, visits: pd.DataFrame) -> pd.DataFrame:
    """The rows of `visits` at which a visit begins, with its likelier mode given its whole track."""
    if not selection.walk.switching:
        return visits.iloc[:0].assign(mode=np.empty(0, int), mode_chance=np.empty(0))
    modes, row = _Decoded(selection.evidence, selection.walk), selection.stays.given.row
    chance = modes.chance[modes.order][:, np.argsort(row)]
    return visits.iloc[np.sort(row)].assign(mode=chance.argmax(axis=0) + 1, mode_chance=chance.max(axis=0))
