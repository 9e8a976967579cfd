"""What a user should hear first: a report's main warning, and what to do next."""

import math
from collections.abc import Iterator
from itertools import islice

from honeywalk.assessment.claim import Verdict
from honeywalk.assessment.study import Assessment, TimingFault
from honeywalk.assessment.walks import FEWEST_PASSAGES, n_passages
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import lacking
from honeywalk.model.troubles import Troubles
from honeywalk.names import count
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
    sentences += _assumptions(assessment.results)
    return " ".join(sentences) or (doubt if weight else None) or next(iter(troubles.other_lines), doubt)


def _assumptions(results: StudyResults) -> Iterator[str]:
    remedies = {}
    if assumed := results.assumed_trials:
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
    steps = [f"Settle the main doubt. {doubt}"] if doubt else []
    steps += [*_about_the_walk(assessment), *_about_the_trials(assessment), *_more_data(assessment)]
    return list(islice(steps, MOST_STEPS)) or ["Test the prediction on new trials, with the food elsewhere."]


def _about_the_walk(assessment: Assessment) -> Iterator[str]:
    walk, other = assessment.walk, assessment.results.fallback_walk
    score, better, setting = walk.score(), other.score(), f"walk: {other.kind} in study.yaml"
    if not better:
        if walk.unsuited:
            yield f"List tracks in experiments.csv, and set {setting}."
        return
    if walk.unsuited:
        yield f"Set {setting}, which suits any junction."
    if other.is_rough():
        if walk.is_rough() or not walk.usable or assessment.rejected_roles:
            yield "Film more or longer tracks: these are too few to fit a walk to."
    elif assessment.rejected_roles and score and better.log_likelihood > score.log_likelihood:
        factors = better.passage_factor, score.passage_factor
        said = f"Set {setting}. That walk predicts each move better"
        if 0 < n_passages(other) < FEWEST_PASSAGES:
            said += ", but the tracks are too short to compare travel times"
        elif round(factors[0], 1) < round(factors[1], 1):
            said += ", and its travel times are out by a factor of {:.1f}, not {:.1f}".format(*factors)
        elif not math.isnan(sum(factors)):
            said += ", though not the travel times"
        yield f"{said}."


def _about_the_trials(assessment: Assessment) -> Iterator[str]:
    results, as_left = assessment.results, assessment.calibration_as_left
    if not results.trials:
        yield "To predict when food is found, list its places in patches.csv."
    if results.assumed_trials:
        yield (
            "Count the animals that are searching in each trial, and give that as n_ants in experiments.csv."
        )
    if n := len(lacking([trial for trial in results.trials if trial.duration_s is None], 1)):
        yield (
            "Give capture_s in patches.csv, or else duration_s in experiments.csv, for the "
            f"{count(n, 'trial')} with neither."
        )
    if assessment.timing_fault not in (None, TimingFault.WALK):
        if not as_left:
            yield (
                "Note when each animal leaves the nest, in departures.csv, so that late starts are allowed "
                "for."
            )
        elif as_left.rejects:
            fault = (
                "tracks that are no animal" if as_left.captures_are_late else "animals that were not tracked"
            )
            yield f"Look in the video for {fault}, and check that captures and tracks share one clock."
    if results.assumed_rho is not None:
        yield (
            "Count the contacts with food and the items taken, as n_interactions and n_collected in "
            "patches.csv."
        )


def _more_data(assessment: Assessment) -> Iterator[str]:
    """More data cannot mend a walk that is rejected."""
    unsettled = {claim.id for claim in assessment.claims if claim.verdict is Verdict.NOT_SETTLED}
    if assessment.predictions and all(prediction.walk_rejected for prediction in assessment.predictions):
        yield "Report the observed times, not the predicted ones."
    elif unsettled and assessment.results.unit_noun == "colony":
        yield "Test more colonies, for the claims that are not settled. More trials of these add less."
    elif "strategy" in unsettled:
        yield "Run more trials. The target design (snakemake design) says how many tell the strategies apart."
    elif unsettled:
        more = "Run more trials" if assessment.results.trials else "Film more tracks"
        yield f"{more}, for the claims that are not settled."
