"""The capture probability: collections divided by interactions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from honeywalk.errors import warn
from honeywalk.stats.resampling import FEWEST_UNITS, effective_trials, jeffreys_interval, totals_by_unit
from honeywalk.study.types import Event, Patch, nearest_step
from honeywalk.tables import Rho

if TYPE_CHECKING:
    import pandas as pd

    from honeywalk.lattice.ports import Lattice

AWAY_HOPS = 2
# A track that is not there at a contact cannot say whether the ant had been away.
SEEN_WITHIN_STEPS = 5


def estimate_rho(n_collected: int, n_interactions: int, given: float | None, assumed: float) -> Rho:
    """ρ as it was given, or else from the counts, or else as assumed."""
    if given is not None:
        return Rho(given, None, None, "given")
    if n_interactions:
        bounds = jeffreys_interval(n_collected, n_interactions)
        return Rho(n_collected / n_interactions, n_collected, n_interactions, "estimated", *bounds)
    warn(
        f"no interaction with food is recorded, so ρ = {assumed:g} is assumed. Give rho, counts or food "
        "events."
    )
    return Rho(assumed, n_collected, n_interactions, "assumed")


def over_colonies(rho: Rho, counts: Sequence[tuple[str, int, int]]) -> Rho:
    """With an interval that resamples colonies. `counts` are colonies, with collections and interactions."""
    if rho.source != "estimated":
        return rho
    outcomes = np.array([(won, n - won) for _, won, n in counts])
    totals = totals_by_unit(outcomes, (colony for colony, *_ in counts))
    if len(totals) < FEWEST_UNITS:
        warn("all interactions with food are of one colony, so the interval of ρ describes it alone.")
        return rho
    n = effective_trials(totals)
    low, high = jeffreys_interval(rho.rho * n, n)
    return replace(rho, rho_low=min(low, rho.rho), rho_high=max(high, rho.rho), n_effective=n)


def merged_counts(patch: Patch, steps: "pd.DataFrame", arena: "Lattice", step_s: float) -> tuple[int, int]:
    """Collections and interactions, where an ant's contacts are one until it has gone two junctions away."""
    if not patch.events:
        return patch.n_collected, patch.n_interactions
    contacts: dict[str | None, list[Event]] = defaultdict(list)
    for event in patch.events:
        contacts[event.ant].append(event)
    away = arena.hops_from(patch.junctions) >= AWAY_HOPS
    outcomes: list[bool] = []
    for ant, events in contacts.items():
        track = steps[steps["ant"] == ant]
        seen = track["step"].to_numpy()
        steps_away = seen[away[track["junction"].to_numpy()]]
        visits: dict[int, bool] = defaultdict(bool)
        unseen = []
        for event in events:
            step = nearest_step(event.time_s, step_s)
            if len(seen) and abs(seen - step).min() <= SEEN_WITHIN_STEPS:
                visits[steps_away.searchsorted(step, "right")] |= event.collected
            else:
                unseen.append(event.collected)
        if unseen and ant is not None:
            warn(
                f"ant {ant!r} is not in the tracks at {len(unseen)} of its {len(events)} contacts with patch "
                f"{patch.name!r}, so each of those counts as an interaction. In food_events.csv, use the ids "
                "that roles.csv lists."
            )
        outcomes += [*visits.values(), *unseen]
    return sum(outcomes), len(outcomes)
