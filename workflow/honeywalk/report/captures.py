"""What a report says about the captures and the ranking of variants, computed from the tables."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from honeywalk.assessment.captures import mean_is_nearer
from honeywalk.assessment.study import Assessment
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import lacking
from honeywalk.names import LEVEL, count, variant_name, variants_of
from honeywalk.report.selection import paper_caveats
from honeywalk.tables import OfVariant
from honeywalk.words import duration, experiments_named, listed, number, paragraphs

UNENDED = "had neither a capture time nor a known duration"


def first_capture_findings(assessment: Assessment) -> list[str]:
    results = assessment.results
    return paragraphs(
        _most_likely_times(assessment),
        _mean_against_mode(assessment),
        *(part(results) for part in (_arrivals, _calibration, _impossible, _unscored)),
    )


def variant_findings(results: StudyResults) -> list[str]:
    """How the variants rank. The verdicts on them are in the table of claims."""
    return paragraphs(_by_likelihood(results), _by_l2(results), _left_out_of_l2(results))


def _most_likely_times(assessment: Assessment) -> Iterator[str]:
    results, by_role = assessment.results, defaultdict(list)
    for row in assessment.first_captures:
        by_role[row.role].append(row)
    # The paper's steps include bounces and the capture itself, so their mode may be no count of moves.
    if not by_role or results.clock.in_moves:
        return

    def typical(column: str) -> str:
        times = {role: median(getattr(row, column) for row in rows) for role, rows in by_role.items()}
        return listed(
            duration(time_s, results.clock) + ("" if results.one_role else f" for {role}s")
            for role, time_s in times.items()
        )

    n_trials = len(results.trials)
    across = f" (medians over {n_trials} experiments)" if n_trials > 1 else ""
    capture = "first capture on any patch" if results.has_two_patches else "first capture"
    yield (
        f"According to {results.walk.name}, the most likely time of the {capture} is "
        f"{typical('race_mode_s')}{across}."
    )
    if results.has_two_patches:
        yield (
            "The paper instead models only the patch that was found first, as if there were no other, which "
            f"gives {typical('mode_s')}."
        )
    if len(by_role) == 2:
        sooner = sum(a.race_mode_s < b.race_mode_s for a, b in zip(*by_role.values(), strict=True))
        yield f"In the model, scouts are faster than recruits in {sooner} of {count(n_trials, 'experiment')}."
    if results.walk.checked_by == "steps":
        yield from paper_caveats(results)


def _mean_against_mode(assessment: Assessment) -> Iterator[str]:
    results = assessment.results
    # The sweep of time zero begins with the study as it is.
    for row in (row for row in results.mode_or_mean if (row.sweep, row.value) == ("time_zero_s", 0)):
        cases = count(row.n, "case") + (" with a capture" if lacking(results.trials, 1) else "")
        said = f"The observed time is nearer the model's mean than its mode in {row.n_mean_nearer} of {cases}"
        if results.has_two_patches:
            racing = sum(mean_is_nearer(case, case.observed_s) for case in assessment.first_captures)
            said += f" when only the first-found patch is modelled, and in {racing} when all patches are"
        yield f"{said}."
        if not results.one_role:
            yield "Each experiment gives one case for each role."
        if lacking(results.trials, 1):
            yield (
                "That count leaves out trials that ended before a capture, so it favours whichever of the "
                "mean and mode is earlier."
            )


def _arrivals(results: StudyResults) -> Iterator[str]:
    if n := sum(results.arrivals):
        which = "every patch" if all(results.arrivals) else f"{n} of {len(results.arrivals)} patches"
        yield f"For {which}, the capture is the first arrival of a track, so ρ = 1 applies there."
        if results.walk.usable:
            yield "The model's capture comes one step after its arrival."


def _calibration(results: StudyResults) -> Iterator[str]:
    if len(results.trials) == 1:
        rows = [row for row in results.colonies if not math.isnan(row.p_later)]
        if chances := listed(f"{row.p_later:.2g} for {results.colony_name(row.colony)}" for row in rows):
            yield f"The probability of a first capture later than the observed one is {chances}."
        return
    colonies = defaultdict(list)
    for test in (test for test in results.calibration if test.n):
        outcome = f"are {test.side} than predicted for" if test.rejects else "are consistent with"
        colonies[outcome].append(f"{results.colony_name(test.colony)} (p = {number(test.p, '.2g')})")
    if outcomes := "; they ".join(f"{outcome} {listed(names)}" for outcome, names in colonies.items()):
        yield f"Taken together, the first captures {outcomes}."


def _impossible(results: StudyResults) -> Iterator[str]:
    rows = [row for row in results.likelihood_by_experiment if row.log_likelihood == -math.inf]
    if rows and results.has_two_patches:
        variants = count(len({row.variant for row in rows}), "variant")
        names = listed(dict.fromkeys(row.experiment for row in rows), "or")
        yield f"{variants} cannot produce the captures of experiment {names} at all."
        return
    for role in results.roles:
        if names := listed(dict.fromkeys(row.experiment for row in rows if row.first_role == role), "or"):
            who = "The walk" if results.one_role else f"{role.capitalize()}s"
            yield f"{who} cannot make the capture of experiment {names} at the time observed."


def _unscored(results: StudyResults) -> Iterator[str]:
    """A missing capture is censored only where the trial's length is known."""
    if not any(row.rank for row in results.likelihood):
        return
    unended = [trial for trial in results.trials if trial.duration_s is None]
    if n := len(lacking(unended, 1)):
        yield f"The likelihood and the calibration leave out {count(n, 'trial')} that {UNENDED}."
    if n := sum(len(trial.patches) > 1 and trial.has_capture() for trial in lacking(unended, 2)):
        yield f"The likelihood leaves out the second search of {count(n, 'trial')} that {UNENDED}."


def _quoted(rows: Sequence[OfVariant], word: str = "and") -> str:
    return listed((f"“{variant_name(*row.variant)}”" for row in rows), word)


def _by_likelihood(results: StudyResults) -> Iterator[str]:
    rows = [row for row in results.likelihood if row.rank]
    best, as_left = [row for row in rows if row.rank == 1], [row for row in rows if row.rank_departures == 1]
    if not results.has_two_patches or not rows:
        return
    if len({row.strategy for row in best}) > 1:
        yield "The likelihood does not tell the strategies apart."
        return
    yield f"The highest likelihood belongs to {_quoted(best, 'or')}."
    if 0 < len(as_left) < len(rows) and as_left != best:
        yield (
            f"When the model uses {results.colony_name('departures')} the nest, it belongs to "
            f"{_quoted(as_left, 'or')}."
        )
    yield (
        "One variant always ranks first, even by chance; the claims above say whether the evidence is enough."
    )


def _by_l2(results: StudyResults) -> Iterator[str]:
    if not (ranked := sorted((row for row in results.l2 if row.n), key=lambda row: row.median_s)):
        return
    best = [row for row in ranked if row.median_s == ranked[0].median_s]
    yield (
        f"The lowest median L2, {duration(best[0].median_s, results.clock)} over "
        f"{count(best[0].n, 'experiment')}, {'is shared by' if len(best) > 1 else 'belongs to'} "
        f"{_quoted(best)}."
    )
    for runner_up in ranked[len(best) :][:1]:
        yield f"Next is {_quoted([runner_up])}, with {duration(runner_up.median_s, results.clock)}."
    made = [test for test in results.wilcoxon if not math.isnan(test.p)]
    n_raw, n_corrected = sum(test.p < LEVEL for test in made), sum(test.p_holm < LEVEL for test in made)
    tests = count(len(made), "Wilcoxon test")
    if not made:
        reasons = listed(dict.fromkeys(test.note for test in results.wilcoxon), "or")
        yield f"No Wilcoxon test could be made: {reasons}."
    elif n_raw:
        yield (
            f"Of {tests}, {n_raw} {'gives' if n_raw == 1 else 'give'} p < {LEVEL:g}, and "
            f"{n_corrected or 'none'} after Holm's correction."
        )
    else:
        smallest = min(made, key=lambda test: test.p)
        floor = f"; {smallest.note}" if smallest.note else ""
        yield f"Of {tests}, none gives p < {LEVEL:g} (the smallest is {smallest.p:.2g}{floor})."
    if made and results.unit_noun != "trial":
        yield f"These tests are the paper's, and take the trials of one {results.unit_noun} as independent."
    if n_corrected:
        yield (
            "Captures mostly come after their most likely time, so L2 favours slow variants, and gives no "
            "verdict."
        )
    else:
        yield "So this ranking could be due to chance and is not a finding, however stable it is."


def _left_out_of_l2(results: StudyResults) -> Iterator[str]:
    if not results.trials:
        return
    baited = {trial.name for trial in results.trials}
    bare = [name for name in results.settings["experiments"] if name not in baited]
    if not results.has_two_patches or not results.walk.usable:
        if bare:
            yield f"No patch is listed for {experiments_named(bare)}."
        return
    reasons: dict[str, list[str]] = defaultdict(list)
    for row in results.strategies:
        if row.note:
            reasons[row.note].append(row.experiment)
    for reason, rows in reasons.items():
        names = list(dict.fromkeys(rows))
        some = " for some variants" if len(rows) < len(variants_of(results.roles)) * len(names) else ""
        yield f"Left out of L2{some}: {experiments_named(names)} ({reason})."
    if bare:
        yield f"Left out of L2: {experiments_named(bare)} (no patch is listed)."
    cut = [trial for trial in lacking(results.trials, 2) if len(trial.patches) > 1]
    if cut and any(row.n for row in results.l2):
        condition = " if they have a duration_s" if any(trial.duration_s is None for trial in cut) else ""
        yield (
            f"L2 and its tests leave out the {count(len(cut), 'trial')} with no second capture time, so they "
            f"favour variants with early captures. The likelihood counts such trials{condition}."
        )
