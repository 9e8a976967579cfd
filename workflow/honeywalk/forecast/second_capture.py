"""The rows of second_capture.csv: each strategy's score, its calibration, and the best one's leads."""

import math
from collections.abc import Sequence
from dataclasses import replace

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
    has_wait = np.array([trial.name in strategies.steps for trial in trials])
    firsts = np.nan_to_num([strategies.first_logs(x.first_role) for x in accounts], nan=0, neginf=-math.inf)
    # A first capture that no account can produce says nothing about the second.
    impossible = np.isinf(firsts).all(axis=0)
    logs = np.where(impossible, 0, firsts)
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
        total = -math.inf if impossible.any() else float(logs[best].sum() + per_step)
        rows.append(
            StrategyScore(strategy, total, p, *accounts[best][1:], len(scored), float(np.median(chances)))
        )
    leader = _with_leads(strategies, accounts, logs, rows)
    return [leader if row.strategy == leader.strategy else row for row in rows]


def _with_leads(
    strategies: Strategies, accounts: Sequence[Account], logs: FloatArray, rows: Sequence[StrategyScore]
) -> StrategyScore:
    """The likeliest strategy's row. The near misses are tried only if it leads the others decisively."""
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
    misses = [
        (np.maximum(x, IMPOSSIBLE).sum(), miss.name) for miss, x in near_misses(strategies, account.strategy)
    ]
    score, name = max(misses)
    lead = float(strategies.second_logs(account).sum() - score)
    return replace(row, near_miss=name, near_miss_lead=lead if score > IMPOSSIBLE else math.inf)
