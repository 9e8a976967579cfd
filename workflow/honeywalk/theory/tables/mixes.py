"""Every mix of two kinds of walker in a colony of fixed size: exact, simulated and tested."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from honeywalk.lattice.ports import Lattice
from honeywalk.passage.splitting import Race, Splitting, race, splitting
from honeywalk.seeds import stream
from honeywalk.theory.agreement import chi_square, largest_z
from honeywalk.theory.simulation import SimulatedSearch, simulate_search
from honeywalk.theory.tables.common import Rows, Tables, rows_of
from honeywalk.walk.walker import StepRule


@dataclass(frozen=True)
class Mix:
    """One colony, solved and simulated."""

    exact: Splitting
    simulated: SimulatedSearch

    def tests(self, figure: str, case: str) -> Rows:
        runs = self.simulated
        results = {
            "patch_and_time": chi_square(runs, self.exact),
            "mean": largest_z(runs.mean, runs.mean_se, self.exact.any.mean),
        }
        return [
            {"figure": figure, "case": case, "quantity": quantity, "n_runs": runs.n_runs} | result
            for quantity, result in results.items()
        ]


@dataclass(frozen=True)
class Setting:
    """First passage from `start` to any of `sites`, by `size` walkers, `count` of the first kind."""

    name: str
    arena: Lattice
    start: int
    sites: Sequence[int]
    kinds: tuple[StepRule, StepRule]
    size: int

    @cached_property
    def _races(self) -> list[Race]:
        return [race(self.arena, kind, self.start, self.sites) for kind in self.kinds]

    def exact(self, count: int, share_ties: bool = False) -> Splitting:
        return splitting(zip(self._races, (count, self.size - count), strict=True), share_ties)

    def mix(self, count: int, n_runs: int, seed: int) -> Mix:
        groups = [(self.kinds[0], self.start, count), (self.kinds[1], self.start, self.size - count)]
        rng = stream(seed, "theory", self.name, str(count))
        return Mix(
            self.exact(count), simulate_search(self.arena, groups, self.sites, n_runs=n_runs, seed=rng)
        )


def near_and_far(setting: Setting, key: str, n_steps: int, bin_steps: int, n_runs: int, seed: int) -> Tables:
    """Who wins, in all and at each step. A simulated point is the mean over `bin_steps` steps around it."""
    totals, dots, curves, dotted_curves, tests = [], [], [], [], []
    times = np.arange(n_steps + 1)
    for count in range(setting.size + 1):
        mix = setting.mix(count, n_runs, seed)
        exact, runs, which = mix.exact, mix.simulated, {key: count}
        totals.append(
            which
            | dict(zip(("p_near", "p_far"), exact.wins, strict=True))
            | {"p_tie": exact.tie, "mode": exact.any.mode, "mean": exact.any.mean}
            | dict(
                zip(
                    ("p_near_shared", "p_far_shared"), setting.exact(count, share_ties=True).wins, strict=True
                )
            )
        )
        near, far = exact.pmf(times)
        curves += rows_of(
            which, time=times, near=near, far=far, tie=exact.tie_pmf(times), pmf=exact.any.pmf(times)
        )

        which |= {"n_runs": n_runs}
        dots.append(
            which
            | dict(zip(("p_near", "p_far"), runs.wins, strict=True))
            | {"p_tie": runs.tie, "mean": runs.mean, "mean_se": runs.mean_se}
        )
        counts = np.pad(runs.counts, ((0, 0), (0, n_steps)))[:, 1 : n_steps + 1]
        near, far, tie = counts.reshape(3, -1, bin_steps).mean(axis=2) / n_runs
        middles = times[1:].reshape(-1, bin_steps).mean(axis=1)
        dotted_curves += rows_of(
            which | {"bin_steps": bin_steps}, time=middles, near=near, far=far, tie=tie, pmf=near + far + tie
        )
        tests += mix.tests(setting.name, f"{key}={count}")
    return {
        setting.name: totals,
        f"{setting.name}_simulated": dots,
        f"{setting.name}_curves": curves,
        f"{setting.name}_curves_simulated": dotted_curves,
        "tests": tests,
    }
