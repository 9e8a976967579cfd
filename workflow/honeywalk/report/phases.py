"""What a report says of the course of the trials, and of estimating the walkers from exploration alone."""

from collections.abc import Iterator

import numpy as np

from honeywalk.model.study_results import StudyResults
from honeywalk.names import EFFORTS, EXPLORATION, TURNS, WHOLE_TRIAL, count
from honeywalk.stats.survival import median_time
from honeywalk.words import duration, listed, paragraphs, span


def findings(results: StudyResults) -> list[str]:
    return paragraphs(_phases(results), _effort(results))


def _phases(results: StudyResults) -> Iterator[str]:
    peaks: dict[str, float] = {}
    for row in results.ants_out:
        peaks[row.experiment] = max(peaks.get(row.experiment, 0), row.n_ants)
    if peaks:
        sources = listed(sorted({f"the {row.source}" for row in results.ants_out}))
        most = span(round(peak) for peak in peaks.values())
        yield (
            f"In {sources} of {count(len(peaks), 'trial')}, the number of animals out of the nest peaked at "
            f"about {most}."
        )
    if "occupancy" not in results and not peaks:
        return
    if not results.trials:
        yield "With no food, a trial is one phase of exploration."
        return
    yield (
        "A trial has three phases: exploration until the first food item is taken, exploitation until the "
        "last is taken, and then relaxation."
    )
    if results.clock.in_moves or any(row.source != "events" for row in results.items_taken):
        yield "A patch with no food events counts as one item, so the last item may really have come later."


def _effort(results: StudyResults) -> Iterator[str]:
    medians = []
    for until in EFFORTS:
        if rows := [row for row in results.effort if row.until == until and row.known]:
            efforts = np.array([row.effort_ant_s for row in rows])
            ended = np.array([not row.censored for row in rows])
            # A curve that rests at one half gives the middle of that stretch, as the plain median does.
            ends = np.array([median_time(efforts, ended, slack) for slack in (1e-9, -1e-9)])
            value = f"{np.nan_to_num(ends, nan=efforts.max()).mean():,.0f}"
            if np.isnan(ends).any():
                value = f"at least {value}"
            basis = count(len(rows), "trial") + ("" if ended.all() else f", {(~ended).sum()} censored")
            medians.append(f"{value} ant-seconds until the {until.replace('_', ' ')} ({basis})")
    if medians:
        yield (
            "The median effort, which is the time out of the nest summed over all animals, was "
            f"{listed(medians)}."
        )


def exploration_finding(results: StudyResults) -> str:
    """One sentence on how far the other value of `estimate_from` would move the paper's walkers."""
    rows = {(row.role, row.estimate_from): row for row in results.turning_by_phase}
    pairs = [
        (rows[role, WHOLE_TRIAL], rows[role, EXPLORATION])
        for role in results.roles
        if (role, WHOLE_TRIAL) in rows
    ]
    n_whole, n_early = (sum(pair[i].n_steps for pair in pairs) for i in (0, 1))
    if not n_whole:
        return ""
    early = f"exploration alone ({n_early:,} of {count(n_whole, 'counted step')})"
    opening = (
        f"The turning probabilities are estimated from whole trials. Using {early}, as with “estimate_from: "
        "exploration”,"
    )
    if results.settings.get("estimate_from") == EXPLORATION:
        opening, pairs = (
            f"The turning probabilities are estimated from {early}. Using whole trials",
            [(b, a) for a, b in pairs],
        )
    if not (pairs := [(used, other) for used, other in pairs if used.known and other.known]):
        return f"{opening} cannot be compared with that, since no role has counted steps in both."
    gap = max(abs(getattr(used, turn) - getattr(other, turn)) for used, other in pairs for turn in TURNS)
    times = (
        f"from {duration(used.median_s, results.clock)} to {duration(other.median_s, results.clock)}"
        + ("" if results.one_role else f" for {used.role}s")
        for used, other in pairs
    )
    return (
        f"{opening} would change r, l, b and c by up to {gap:.2g}, and the median time to the first capture "
        f"in the paper's model {listed(times)} (in {pairs[0][0].n_solved} of "
        f"{count(len(results.trials), 'trial')} with food)."
    )
