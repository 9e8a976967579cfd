"""What a colony may do after its first capture, and how well each account explains a study's second ones."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import product
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.forecast.case import Case
from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.model.colony import within_step
from honeywalk.model.second_capture import FreshSearches, KeepSearching, Wait, steps_between_captures
from honeywalk.names import SECOND_STRATEGIES
from honeywalk.stats.calibration import randomised_p
from honeywalk.stats.leads import IMPOSSIBLE

GOING_ON = ("keep_searching", "recruitment")
T = TypeVar("T")


class Account(NamedTuple):
    """A strategy, with the roles of the first search and of the second."""

    strategy: str
    first_role: str = "scout"
    second_role: str = "scout"


class Strategies:
    """The waits of these cases under every account. Each is worked out once, and kept in `known`."""

    def __init__(self, cases: Sequence[Case], known: dict[object, Any] | None = None) -> None:
        self.cases, self.known = cases, {} if known is None else known
        self.second_logs = cache(self._second_logs)

    def once(self, key: object, work: Callable[[], T]) -> T:
        if key not in self.known:
            self.known[key] = work()
        return cast(T, self.known[key])

    @cached_property
    def steps(self) -> dict[str, int]:
        """For each trial whose wait can be scored, its steps until the second capture or the trial's end."""
        waits = {x.trial.name: steps_between_captures(x.trial, x.walk.model.step_s) for x in self.cases}
        return {name: wait for name, wait in waits.items() if wait is not None and wait <= MAX_CURVE_STEPS}

    @cached_property
    def scored(self) -> list[Case]:
        return [case for case in self.cases if case.trial.name in self.steps]

    @cached_property
    def roles(self) -> list[str]:
        """Those that differ in their walker."""
        return list(
            dict.fromkeys(x.walk.model.walker_role(role) for x in self.cases for role in x.walk.model.roles)
        )

    def accounts(self, strategy: str) -> list[Account]:
        """Empty for recruitment, unless some stream was seen after its food was found."""
        if strategy == "recruitment" and not any(case.recruits for case in self.cases):
            return []
        has_choice = strategy == "nest_to_patch" or any(case.is_fixed for case in self.cases)
        first_roles = self.roles if has_choice else self.roles[:1]
        if strategy in GOING_ON:
            return [Account(strategy, role, role) for role in first_roles]
        return [Account(strategy, *roles) for roles in product(first_roles, self.roles)]

    @property
    def all_accounts(self) -> Iterator[Account]:
        return (account for strategy in SECOND_STRATEGIES for account in self.accounts(strategy))

    def fresh(self, case: Case) -> FreshSearches:
        return self.once(id(case.walk.model), lambda: FreshSearches(case.walk.model))

    def wait(self, case: Case, account: Account) -> Wait:
        if account.strategy not in GOING_ON:
            return self.fresh(case).of_strategy(case.trial, *account, case.trial.n_ants)
        recruits = case.recruits if account.strategy == "recruitment" else None
        return self.once(
            ("wait", case.trial.name, account),
            lambda: KeepSearching(case.colony_in(account.first_role), case.search, case.trial, recruits),
        )

    def log_likelihood(self, case: Case, account: Account) -> float:
        name = case.trial.name
        return self.once(
            ("second", name, account),
            lambda: self.wait(case, account).log_likelihood(self.steps[name], not case.trial.has_capture(1)),
        )

    def _second_logs(self, account: Account) -> FloatArray:
        return np.array([self.log_likelihood(case, account) for case in self.scored])

    def first_logs(self, role: str) -> FloatArray:
        """Zero for a trial whose first capture cannot be scored."""

        def log(case: Case) -> float:
            return self.once(
                ("first", case.trial.name, role),
                lambda: first_log_likelihood(replace(case, colony=case.colony_in(role))),
            )

        return np.nan_to_num([log(case) for case in self.cases], nan=0, neginf=-math.inf)

    def chances_of_later(self, case: Case, account: Account, seed: int) -> tuple[float, float]:
        """The chance of a longer wait than the trial's, and the same randomised to be uniform."""
        key = "later", case.trial.name, account, seed
        return self.once(key, lambda: self._chances_of_later(case, account, seed))

    def _chances_of_later(self, case: Case, account: Account, seed: int) -> tuple[float, float]:
        wait, step = self.wait(case, account), self.steps[case.trial.name]
        before, after = (math.exp(wait.log_survival(end)) for end in (step - 1, step))
        uniform = within_step(seed, case.trial, "second")
        return after, float(randomised_p(before, after, not case.trial.has_capture(1), uniform))

    def for_forecast(self, case: Case) -> Account:
        """Recruitment where the counts show it, and otherwise the account that the other trials favour.

        With no other trial nothing is taken to change, unless one animal must go on alone.
        """
        if case.rises:
            return Account("recruitment")
        others = np.array([other is not case for other in self.scored], bool)
        alone = case.is_fixed and case.trial.n_ants == 1
        accounts = [Account("finder_alone" if alone else "keep_searching")]
        if others.any():
            accounts += [x for x in self.all_accounts if case.recruits or x.strategy != "recruitment"]
        return max(accounts, key=lambda x: np.maximum(self.second_logs(x), IMPOSSIBLE)[others].sum())


def first_log_likelihood(case: Case) -> float:
    """Of the observed step and patch, or of no capture within the trial. NaN if neither is known."""
    outcome = case.trial.outcome(0, case.walk.model.step_s)
    if outcome.step is None:
        return math.nan
    return float(case.colony.log_likelihood(case.search, [outcome.step], outcome.censored)[0])


def log_of_step_ratio(case: Case, rank: int, step_s: float) -> float:
    """What turns a capture's log chance for one of the walk's steps into that for one of the study's."""
    return math.log(step_s / case.walk.model.step_s) if case.trial.has_capture(rank) else 0.0
