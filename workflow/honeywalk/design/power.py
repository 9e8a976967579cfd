"""How many trials tell the two strategies apart, found by drawing trials from the model itself."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray
from honeywalk.compare.captures import later_legs
from honeywalk.compare.summaries import paired_test
from honeywalk.design.setting import POWER, Design
from honeywalk.errors import InputError
from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.model.colony import ListedColony
from honeywalk.model.searches import Model, legs_of
from honeywalk.model.second_capture import FreshSearches
from honeywalk.model.trial import Trial
from honeywalk.names import DECISIVE, LEVEL, STRATEGIES
from honeywalk.stats.convolution import convolve
from honeywalk.stats.significance import signed_ranks
from honeywalk.study.types import whole_steps

SIZES = (*range(1, 21), 25, 30, 35, 40, 50, 60, 80, 100, 150, 200)
COLUMNS = ["true_strategy", "method", "n_trials", "power", "p_wrong"]


class Order:
    """A trial in which its two patches fall in the order listed. Times are steps, up to `end`."""

    def __init__(self, model: Model, trial: Trial, roles: tuple[str, str], end: int) -> None:
        steps, searches, self.end = np.arange(end + 1), FreshSearches(model), end
        colony = ListedColony.fixed(roles[0], trial.n_ants)
        self.first = np.exp(colony.log_likelihood(model.first_search(trial), steps, censored=False))
        by_nest = searches.by_the_nest(trial, *roles, trial.n_ants)
        way_home, out_again = np.exp(by_nest.delay.log_pmf.up_to(end)), np.exp(by_nest.search.won.up_to(end))
        self.wait = {
            "nest_to_patch": convolve(way_home, out_again),
            "patch_to_patch": np.exp(searches.straight_on(trial, roles[1], trial.n_ants).won.up_to(end)),
        }
        modes = {
            (role, leg.name): model.ffpt(role, trial, leg).mode for role in roles for leg in legs_of(trial)
        }
        self.t1 = modes[roles[0], "nest_to_first"]
        self.t2 = {name: self.t1 + sum(modes[leg] for leg in later_legs(name, *roles)) for name in STRATEGIES}

    def evidence(self, truth: str, n: int, rng: np.random.Generator) -> FloatArray:
        """Two rows, each positive where it favours the truth: the gain in L2 and in log-likelihood."""
        t1 = rng.choice(self.end + 1, n, p=self.first / self.first.sum())
        wait = np.searchsorted(np.cumsum(self.wait[truth]), rng.random(n))
        seen = t1 + wait <= self.end
        wait = np.where(seen, wait, self.end - t1)
        gains = np.zeros((2, n))
        for strategy, pmf in self.wait.items():
            chance = np.where(seen, pmf[wait], 1 - np.cumsum(pmf)[wait])
            l2 = np.where(seen, np.hypot(t1 - self.t1, t1 + wait - self.t2[strategy]), np.nan)
            gains += (1 if strategy == truth else -1) * np.array([-l2, np.log(np.maximum(chance, 1e-300))])
        return gains


def draw_evidence(orders: Sequence[Order], truth: str, n: int, rng: np.random.Generator) -> FloatArray:
    """`orders` holds both orders of each layout. A trial with no capture gives no evidence."""
    chances = np.array([order.first.sum() for order in orders]) / (len(orders) / 2)
    which = np.searchsorted(np.cumsum(chances), rng.random(n))
    gains = np.tile([[np.nan], [0.0]], n)
    for number, order in enumerate(orders):
        if (trials := np.flatnonzero(which == number)).size:
            gains[:, trials] = order.evidence(truth, len(trials), rng)
    return gains


def power_rows(model: Model, design: Design, rng: np.random.Generator) -> Iterator[list[Any]]:
    """Rows of COLUMNS. Each simulated trial takes one of the study's layouts at random."""
    end, n_studies = whole_steps(design.duration_s, model.step_s), design.n_studies
    if not design.layouts or not set(design.roles) <= set(model.walkers):
        return
    if end > MAX_CURVE_STEPS:
        raise InputError(
            f"study.yaml, design.duration_s: over {MAX_CURVE_STEPS:,} steps. Plan a shorter trial."
        )
    pairs = [replace(trial, patches=trial.patches[::way]) for trial in design.layouts for way in (1, -1)]
    orders = [Order(model, trial, design.roles, end) for trial in pairs]
    for truth in STRATEGIES:
        l2, log_ratio = draw_evidence(orders, truth, n_studies * max(SIZES), rng).reshape(2, n_studies, -1)
        for size in SIZES:
            total = log_ratio[:, :size].sum(axis=1)
            verdicts = {
                "wilcoxon": signed_rank_verdicts(l2[:, :size]),
                "likelihood": np.sign(total) * (abs(total) > DECISIVE),
            }
            for method, verdict in verdicts.items():
                yield [truth, method, size, float(np.mean(verdict > 0)), float(np.mean(verdict < 0))]


def signed_rank_verdicts(gains: FloatArray) -> FloatArray:
    """For each row, +1 or −1 where a study's own test would find it above or below zero, else 0."""
    verdicts = np.zeros(len(gains))
    for number, row in enumerate(gains):
        if paired_test(row)[2] < LEVEL:
            verdicts[number] = np.sign(signed_ranks(row[~np.isnan(row)]).sum())
    return verdicts


def trials_needed(power: pd.DataFrame) -> pd.DataFrame:
    """The fewest trials tried that reach 80% power."""
    rows = []
    for (truth, method), curve in power.groupby(["true_strategy", "method"], sort=False):
        enough, last = curve.loc[curve["power"] >= POWER, "n_trials"], curve.iloc[-1]
        note = (
            f"not reached with {last['n_trials']} trials, where the truth wins in {last['power']:.0%} of "
            f"studies and the other strategy in {last['p_wrong']:.0%}"
        )
        rows.append((truth, method, enough.min(), note if enough.empty else ""))
    return pd.DataFrame(rows, columns=["true_strategy", "method", "n_trials", "note"])
