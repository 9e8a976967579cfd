"""What a user should hear first: a report's main warning, and what to do next."""

import math
from collections.abc import Iterator
from itertools import islice

from honeywalk.assessment.claim import Verdict
from honeywalk.assessment.runs import LearningClaim
from honeywalk.assessment.study import Assessment, TimingFault, judge_groups
from honeywalk.assessment.walks import FEWEST_PASSAGES, is_rejected, n_passages
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import lacking
from honeywalk.model.troubles import Troubles
from honeywalk.names import FIXED_COLONIES, STRATEGIES, count
from honeywalk.report.claims import in_words
from honeywalk.tracks.qc.summary import weighed_lines

MOST_STEPS = 2
# A doubt that could move a turning probability this far may be why the walk is rejected, so it comes first.
HEAVY = 0.02


def main_warning(assessment: Assessment, troubles: Troubles) -> str | None:
    """A heavy doubt; else a rejection and assumed values; else the weightiest of the other warnings."""
    weight, doubt = max(weighed_lines(troubles.screened), key=lambda pair: pair[0], default=(0, None))
    if weight >= HEAVY:
        return doubt
    sentences = []
    if claim := assessment.main_rejection:
        words = in_words(claim, assessment.results)
        sentences.append(f'Rejected: "{words.statement}" {words.reason}')
    sentences += _assumptions(assessment)
    return " ".join(sentences) or (doubt if weight else None) or next(iter(troubles.other_lines), doubt)


def _assumptions(assessment: Assessment) -> Iterator[str]:
    results, remedies = assessment.results, {}
    if assessment.assumes_n and (assumed := results.assumed_trials):
        share = "" if results.all_assumed else f" in {len(assumed)} of {len(results.trials)} experiments"
        remedies[f"N = {assumed[0].n_ants} is assumed{share}"] = "n_ants in experiments.csv"
    if results.assumed_rho is not None:
        remedies[f"ρ = {results.assumed_rho:g} is assumed"] = "rho in study.yaml"
    if remedies:
        yield f"{', and '.join(remedies)}: if known, give {' and '.join(remedies.values())}."


def heavy_doubt(results: StudyResults, troubles: Troubles) -> str:
    """The doubt that could move the results most, if it could move them much.

    Skipped junctions are lost only to a walk that is estimated from steps.
    """
    study = troubles.screened
    lines = weighed_lines(study, without=() if results.walk.checked_by == "steps" else ("skips",))
    weight, doubt = max(lines, key=lambda pair: pair[0], default=(0, ""))
    return doubt if weight >= HEAVY else ""


def next_steps(assessment: Assessment, doubt: str = "") -> list[str]:
    """The most useful first."""
    steps = [f"Resolve the main doubt about the tracks. {doubt}"] if doubt else []
    words = assessment.results.words
    if words.runs:
        steps += _about_the_runs(assessment)
    else:
        steps += [*_about_the_walk(assessment), *_about_the_trials(assessment), *_more_data(assessment)]
    return list(islice(steps, MOST_STEPS)) or [
        f"Test the prediction on new trials, with {words.the_food} elsewhere."
    ]


def _about_the_runs(assessment: Assessment) -> Iterator[str]:
    results, words = assessment.results, assessment.results.words
    named = results.settings.get("names_colonies")
    if not named and len(results.trials) > 1:
        yield (
            "If several animals ran these trials, name each trial's animal in a column of experiments.csv, "
            "and give that column's name as unit in study.yaml."
        )
    claims = [*assessment.run_claims, *judge_groups(results.groups)]
    if any(isinstance(claim, LearningClaim) and math.isnan(claim.test.p) for claim in claims):
        yield "To test learning, let each animal start equally far from the goal in early and in late trials."
    elif any(claim.verdict is Verdict.NOT_SETTLED for claim in claims):
        yield f"Add more {words.units if named else 'trials'} to answer the questions that are not settled."
    if assessment.timing_fault:
        yield "Report the observed times, not the forecast ones. The answers above do not need the forecast."


def _about_the_walk(assessment: Assessment) -> Iterator[str]:
    walk, other = assessment.walk, assessment.results.fallback_walk
    score, better, setting = walk.score(), other.score(), f"walk: {other.kind} in study.yaml"
    # The forecast chooses its own walk, whatever that setting says.
    scope = ", for the tables with a fixed N" if assessment.first_forecasts else ""
    if not better:
        if walk.unsuited:
            yield f"List tracks in experiments.csv, and set {setting}."
        return
    if is_rejected(other):
        return
    if walk.unsuited:
        yield f"Set {setting}{scope}. That walk allows any number of corridors at a junction."
    if assessment.given_roles and assessment.forecast_rejected_roles and not other.is_rough():
        yield "Remove walkers from study.yaml, so that the forecast uses the walk that fits the tracks best."
    if other.is_rough():
        if walk.is_rough() or not walk.usable or assessment.rejected_roles:
            yield "Film more or longer tracks: these are too few to fit a walk to."
    elif assessment.rejected_roles and score and better.log_likelihood > score.log_likelihood:
        factors = better.passage_factor, score.passage_factor
        said = f"Set {setting}{scope}. That walk predicts each move better"
        if 0 < n_passages(other) < FEWEST_PASSAGES:
            said += ", but the tracks are too short to compare travel times"
        elif round(factors[0], 1) < round(factors[1], 1):
            said += ", and its travel times are off by a factor of {:.1f} instead of {:.1f}".format(*factors)
        elif not math.isnan(sum(factors)):
            said += ", though not the travel times"
        yield f"{said}."


def _about_the_trials(assessment: Assessment) -> Iterator[str]:
    results = assessment.results
    if not results.trials:
        yield "To predict when food is found, list its places in patches.csv."
    if assessment.assumes_n:
        yield (
            "Count the animals that are out of the nest. List counts over time under activity in "
            "study.yaml, or give a fixed number as n_ants in experiments.csv."
        )
    # The counts of a lone trial would not replace those of the reference trials.
    elif "reference" in assessment.forecast_colonies and len(results.trials) > 1:
        yield (
            "Count the animals that are out of the nest in these trials too, and list the counts under "
            "activity in study.yaml."
        )
    if not results.one_role and {trial.n_ants for trial in results.trials} == {1} and results.quality:
        yield (
            "With one animal in each trial, set scout_distance_mm: 0 in study.yaml. The report then says "
            "whether it beats chance and whether it learns."
        )
    # Visits without times have no use for either column.
    unended = [trial for trial in results.trials if trial.duration_s is None and not results.clock.in_moves]
    if n := len(lacking(unended, 1)):
        yield (
            "Give capture_s in patches.csv, or else duration_s in experiments.csv, for the "
            f"{count(n, 'trial')} with neither."
        )
    if assessment.timing_fault is TimingFault.LATE_DEPARTURES:
        yield "Remove n_ants from experiments.csv, so that the forecast uses the departures in the tracks."
    elif assessment.timing_fault not in (None, TimingFault.WALK) and assessment.forecast_claim:
        yield from _about_the_colony(assessment, assessment.forecast_claim.test.captures_are_late)
    if results.assumed_rho is not None:
        yield (
            "Count the contacts with food and the items taken, and give them as n_interactions and "
            "n_collected in patches.csv."
        )


def _about_the_colony(assessment: Assessment, late: bool) -> Iterator[str]:
    """What could be wrong with the record of who was out, given that the captures came `late` or early."""
    colonies, as_left = assessment.forecast_colonies, assessment.calibration_as_left
    if "departures" in colonies:
        fault = "animals that did not search" if late else "animals that it misses"
        yield f"Check departures.csv for {fault}, and that captures and departures share one clock."
    elif colonies & {"counts", "own_counts"}:
        fault = "animals that were not searching" if late else "animals that they miss"
        yield f"Check the counts for {fault}, and that captures and counts share one clock."
    elif "reference" in colonies:
        yield (
            "Check that the reference trials had the same set-up as these, and were timed from the same "
            "event."
        )
    elif as_left or not colonies <= set(FIXED_COLONIES):
        fault = "false detections" if late else "animals that were not tracked"
        yield f"Look in the video for {fault}, and check that captures and tracks share one clock."
    elif late:
        who = "the animal" if assessment.results.one_animal else "each animal"
        yield f"Note when {who} leaves the nest, in departures.csv, so that late starts are allowed for."
    else:
        yield "Check that the search did not begin before time zero."


def _more_data(assessment: Assessment) -> Iterator[str]:
    """More data cannot mend a walk that is rejected."""
    unsettled = {claim.id for claim in assessment.claims if claim.verdict is Verdict.NOT_SETTLED}
    winner = next((claim.winner for claim in assessment.strategy_claims), None)
    if winner and winner not in STRATEGIES:
        # These take one of the paper's two strategies to be true, so no number of trials would settle them.
        unsettled -= {"strategy", "second_role"}
    if assessment.timing_fault is TimingFault.WALK:
        yield "Report the observed times, not the predicted ones."
    elif unsettled and assessment.results.unit_noun != "trial":
        yield (
            f"Test more {assessment.results.words.units} to decide the claims that are not settled. More "
            "trials of the same ones would help less."
        )
    elif "strategy" in unsettled:
        yield (
            "Run more trials. The command “snakemake design” estimates how many are needed to tell the "
            "paper's two strategies apart; ruling out the others may take more."
        )
    elif unsettled:
        more = "Run more trials" if assessment.results.trials else "Film more tracks"
        yield f"{more} to decide the claims that are not settled."
