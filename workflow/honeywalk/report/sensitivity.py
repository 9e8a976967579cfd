"""What each sweep does to the paper's two comparisons, and how many trials are left to it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from honeywalk.model.study_results import StudyResults
from honeywalk.names import SWEEPS, count
from honeywalk.tables import NearerBySweep, Sensitivity
from honeywalk.words import capital, listed, span

THRESHOLD = "scout_distance_mm"


@dataclass(frozen=True)
class SweepSummary:
    """One sweep, as a row of the report's table."""

    sweep: str
    varied: str
    trials_left: str
    lowest_l2: str
    mean_nearer: str


def sweep_summaries(results: StudyResults) -> Iterator[SweepSummary]:
    """One for each sweep that varies something. Trials are those with a first capture to compare."""
    names = {
        "n_ants": ("N = {}", 1),
        "time_zero_s": (f"Time zero {{}} {results.clock.long} later", results.clock.per_long),
        THRESHOLD: ("Scout threshold {} cm", 10),
    }
    for sweep, (name, unit) in names.items():
        nearer = [row for row in results.mode_or_mean if row.sweep == sweep]
        ranked = [row for row in results.rows(SWEEPS[sweep], Sensitivity) if row.n]
        if len(nearer) < 2 or (sweep == THRESHOLD and not _varies(nearer, ranked)):
            continue
        yield SweepSummary(
            sweep,
            name.format(span(row.value / unit for row in nearer)),
            _trials_left(results, sweep, nearer, ranked),
            _winners(ranked),
            span(round(100 * row.n_mean_nearer / row.n) for row in nearer) + "% of cases",
        )


def _varies(nearer: list[NearerBySweep], ranked: list[Sensitivity]) -> bool:
    """Thresholds that only repeat the same numbers test nothing."""
    numbers: dict[float, list[float]] = {row.value: [row.n_mean_nearer, row.n_mode_nearer] for row in nearer}
    for row in ranked:
        numbers.setdefault(row.value, []).append(row.median_l2_s)
    return len(set(map(tuple, numbers.values()))) > 1


def _trials_left(
    results: StudyResults, sweep: str, nearer: list[NearerBySweep], ranked: list[Sensitivity]
) -> str:
    shifts_s = [row.value for row in nearer] if sweep == "time_zero_s" else [0]
    kept = span(sum(trial.observed_s(0) >= shift_s for trial in results.trials) for shift_s in shifts_s)
    with_l2 = span(row.n for row in ranked) if ranked else kept
    return f"{kept} of {len(results.trials)}" + ("" if with_l2 == kept else f" ({with_l2} for L2)")


def _winners(ranked: list[Sensitivity]) -> str:
    best: dict[float, set[str]] = defaultdict(set)
    for row in ranked:
        best[row.value] |= {row.strategy.replace("_", " ")} if row.rank == 1 else set()
    wins = Counter(leaders.pop() if len(leaders) == 1 else "a tie" for leaders in best.values())
    return listed(f"{name} at {count(n, 'value')}" for name, n in wins.most_common())


def untested(results: StudyResults) -> Iterator[str]:
    """What the threshold could not vary."""
    given = [row.role for row in results.turning if row.source == "given"]
    if results.one_role or "role_split" not in results:
        return
    if not results.walk.sweeps_thresholds:
        yield f"{capital(results.walk.name)} is not fitted again for other thresholds."
    elif any(row.sweep == THRESHOLD for row in sweep_summaries(results)):
        yield from (f"The {role}s' walker is given, so the threshold does not test it." for role in given)
    elif len(given) == len(results.roles):
        yield "The walkers are given, so the threshold plays no part."
    else:
        yield (
            "Other thresholds either change no result or leave a role without data, so they are not "
            "informative."
        )
