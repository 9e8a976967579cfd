"""The capture probability: collections divided by interactions."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from honeywalk.errors import warn
from honeywalk.study.types import Event, Patch, nearest_step
from honeywalk.uncertainty.resampling import rho_bounds

if TYPE_CHECKING:
    import pandas as pd

    from honeywalk.lattice.ports import Lattice

AWAY_HOPS = 2
COLUMNS = ("rho", "n_collected", "n_interactions", "source", "rho_low", "rho_high")


def rho_record(n_collected: int, n_interactions: int, given: float | None, assumed: float) -> dict[str, Any]:
    """The row of rho.csv. Only an estimate has an interval."""
    counts: tuple[int | None, ...] = (n_collected, n_interactions)
    bounds: tuple[float | None, ...] = (None, None)
    if given is not None:
        rho, source, counts = given, "given", (None, None)
    elif n_interactions:
        rho, source, bounds = (
            n_collected / n_interactions,
            "estimated",
            rho_bounds(n_collected, n_interactions),
        )
    else:
        rho, source = assumed, "assumed"
        warn(
            f"no interaction with food is recorded, so ρ = {rho:g} is assumed. Give rho, counts or food "
            "events."
        )
    return dict(zip(COLUMNS, (rho, *counts, source, *bounds), strict=True))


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
        own = steps[steps["ant"] == ant]
        if own.empty:
            if ant is not None:
                warn(
                    f"ant {ant!r} of the events at patch {patch.name!r} is not in the tracks, so each of its "
                    f"{len(events)} contacts counts as an interaction. Use the tracker's ids in "
                    "food_events.csv."
                )
            outcomes += [event.collected for event in events]
            continue
        steps_away = own["step"].to_numpy()[away[own["junction"].to_numpy()]]
        times_away = steps_away.searchsorted(
            [nearest_step(event.time_s, step_s) for event in events], "right"
        )
        visits: dict[int, bool] = defaultdict(bool)
        for visit, event in zip(times_away, events, strict=True):
            visits[visit] |= event.collected
        outcomes += visits.values()
    return sum(outcomes), len(outcomes)
