"""The rows of second_capture.csv: each strategy's score, its calibration, and the best one's leads."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from operator import itemgetter

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.forecast.near_misses import near_misses
from honeywalk.forecast.strategies import Account, Strategies, log_of_step_ratio
from honeywalk.model.trial import units_of
from honeywalk.names import DECISIVE, SECOND_STRATEGIES
from honeywalk.stats.calibration import calibration_test
from honeywalk.stats.leads import IMPOSSIBLE, margin_of
from honeywalk.tables import StrategyScore

NO_STREAM = "no stream from the nest was seen after food was found"
NO_WAIT = "no trial has a first capture and a time for the second, or a duration_s"


def score_strategies(strategies: Strategies, step_s: float, seed: int) -> list[StrategyScore]:
    """Every strategy has the forecast's first search, so the waits decide, and for a fixed N the roles."""
    cases, scored = strategies.cases, strategies.scored
    if not scored:
        return [StrategyScore(strategy, note=NO_WAIT) for strategy in SECOND_STRATEGIES]
    trials, accounts = [case.trial for case in cases], list(strategies.all_accounts)
    firsts = {role: strategies.first_logs(role) for role in {x.first_role for x in accounts}}
    logs = np.array([firsts[account.first_role] for account in accounts])
    if (impossible := np.isinf(logs).all(axis=0)).any():
        # A first capture that no account can produce would count only against those that go on from it.
        others = Strategies(list(compress(cases, ~impossible)), strategies.known)
        rows = score_strategies(others, step_s, seed)
        return [replace(row, log_likelihood=-math.inf) if row.n else row for row in rows]
    best_first = max(float(np.maximum(first, IMPOSSIBLE).sum()) for first in firsts.values())
    has_wait = np.array([trial.name in strategies.steps for trial in trials])
    logs[:, has_wait] += [strategies.second_logs(account) for account in accounts]
    per_step = sum(
        log_of_step_ratio(x, rank, step_s) for rank, part in enumerate((cases, scored)) for x in part
    )
    totals, rows = np.maximum(logs, IMPOSSIBLE).sum(axis=1), []
    for strategy in SECOND_STRATEGIES:
        if not (own := [row for row, account in enumerate(accounts) if account.strategy == strategy]):
            rows.append(StrategyScore(strategy, note=NO_STREAM))
            continue
        best = max(own, key=totals.__getitem__)
        chances = [strategies.chances_of_later(case, accounts[best], seed)[1] for case in scored]
        _, p = calibration_test(chances, units_of((case.trial.name for case in scored), trials))
        total = float(logs[best].sum() + per_step)
        rows.append(
            StrategyScore(strategy, total, p, *accounts[best][1:], len(scored), float(np.median(chances)))
        )
    leader = _with_leads(strategies, accounts, logs, rows, best_first)
    return [leader if row.strategy == leader.strategy else row for row in rows]


def _with_leads(
    strategies: Strategies,
    accounts: Sequence[Account],
    logs: FloatArray,
    rows: Sequence[StrategyScore],
    best_first: float,
) -> StrategyScore:
    """The likeliest strategy's row. The near misses are tried only if it leads the others decisively.

    They get `best_first`, the best score of the first captures, since they leave the first role free.
    """
    trials, sides = [case.trial for case in strategies.cases], [account.strategy for account in accounts]
    if all(trial.n_ants == 1 for trial in trials):
        # For one animal these two are the same thing.
        sides = [side.replace("finder_alone", "patch_to_patch") for side in sides]
    margin = margin_of(logs, units_of((trial.name for trial in trials), trials), sides)
    account = accounts[margin.best]
    row = next(row for row in rows if row.strategy == account.strategy)
    if not margin.possible:
        return replace(row, note="every strategy finds some capture impossible")
    row = replace(row, lead=margin.size, least_lead=margin.least, without=margin.without, lead_p=margin.p)
    if min(margin.size, margin.least) <= DECISIVE:
        return row
    rivals = [other for other, side in zip(accounts, sides, strict=True) if side != sides[margin.best]]
    name, score = max(near_misses(strategies, account, rivals), key=itemgetter(1))
    return replace(row, near_miss=name, near_miss_lead=float(logs[margin.best].sum() - best_first - score))
