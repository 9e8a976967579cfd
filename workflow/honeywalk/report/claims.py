"""An assessment's claims in words: what each one states, and the reason for its verdict."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import singledispatch

from honeywalk.assessment.captures import MOST_GAP, ExplanationClaim, NearerClaim, SizeClaim, TimingClaim
from honeywalk.assessment.claim import Claim, Lead, Obstacle, Verdict
from honeywalk.assessment.forecast import StrategyClaim, lead_of_strategy
from honeywalk.assessment.runs import ChanceClaim, LearningClaim
from honeywalk.assessment.study import Assessment, GroupClaim
from honeywalk.assessment.variants import VariantClaim
from honeywalk.assessment.walks import GOOD_FACTOR, PassageClaim, StepsClaim, is_biased
from honeywalk.model.study_results import StudyResults
from honeywalk.names import CHECKS, DECISIVE, LEVEL, count
from honeywalk.report import colony_size, groups, runs
from honeywalk.report.forecast import colonies_in_words, strategy_name
from honeywalk.report.movement import waits_misfit
from honeywalk.report.selection import reach_of_check
from honeywalk.tables import ClaimRow, StrategyScore, WalkScore
from honeywalk.words import capital, listed, p_is, sentence, span

NO_VERDICT = "No verdict is possible, because the walk does not fit the tracks."
VARIANT_STATEMENTS = {
    "first_role": "In the search for the first patch, the ants move like scouts rather than recruits.",
    "second_role": "In the search for the second patch, the ants move like scouts rather than recruits.",
}
SIDES = {
    "scout": "the scouts' walk",
    "recruit": "the recruits' walk",
}
STRATEGY_WORDS = {
    "keep_searching": "the other ants keep searching",
    "recruitment": "the other ants keep searching while more leave the nest",
    "nest_to_patch": "the ants return to the nest and search afresh",
    "patch_to_patch": "the ants search on from the first patch",
    "finder_alone": "the finder goes on alone",
}
ONE_ANIMALS_WORDS = {
    "nest_to_patch": "the animal returns to the nest and searches afresh",
    **dict.fromkeys(("patch_to_patch", "finder_alone"), "the animal searches on from the first patch"),
}
OBSTACLES = {
    Obstacle.MODEL_REJECTED: "the model is rejected, so no verdict is possible",
    Obstacle.STRATEGY_UNKNOWN: "that rests on one of the paper's two strategies, and neither is supported",
    Obstacle.SIZE_ASSUMED: "that rests on the assumed N",
    Obstacle.DEPARTURES_UNKNOWN: (
        "fewer ants or later departures would look the same as slower ants, and the departure times are not "
        "known"
    ),
    Obstacle.FAILS_AS_LEFT: "that does not hold with the observed departure times",
    Obstacle.FAILS_WITH_FEWER: "that does not hold with one ant fewer than was counted",
    Obstacle.FAILS_WITH_MORE: "that does not hold with one ant more than was counted",
}


@dataclass(frozen=True)
class Wording:
    statement: str
    reason: str


def claim_rows(assessment: Assessment) -> list[ClaimRow]:
    """The rows of claims.csv, and of the report's table."""
    worded = ((claim, in_words(claim, assessment.results)) for claim in assessment.claims)
    return [
        ClaimRow(
            words.statement, claim.verdict.value, words.reason + _scope(claim, assessment.results), claim.id
        )
        for claim, words in worded
    ]


def _scope(claim: Claim, results: StudyResults) -> str:
    if isinstance(claim, PassageClaim):
        return f" {reach_of_check(claim.score)}".rstrip()
    about_captures = isinstance(
        claim, TimingClaim | SizeClaim | ExplanationClaim | NearerClaim | VariantClaim | StrategyClaim
    )
    return f" This is about {results.only_colony} alone." if about_captures and results.only_colony else ""


@singledispatch
def in_words(claim: Claim, results: StudyResults) -> Wording:
    """Each kind of claim registers its own wording below."""
    raise TypeError(f"{type(claim).__name__} has no wording.")


@in_words.register
def _chance(claim: ChanceClaim, results: StudyResults) -> Wording:
    rival = "a uniform walk"
    if len(claim.tests) > 1:
        rival += ", and in fewer than their turning habits alone would explain"
    statement = f"The {results.words.animals} reach the goal in fewer moves than {rival}."
    return Wording(statement, runs.chance_reason(claim, results))


@in_words.register
def _learning(claim: LearningClaim, results: StudyResults) -> Wording:
    statement = f"The {results.words.animals} reach the goal in fewer moves with practice."
    return Wording(statement, runs.learning_reason(claim, results))


@in_words.register
def _steps(claim: StepsClaim, results: StudyResults) -> Wording:
    statement = f"{capital(claim.walk_name)} describes the steps in the tracks."
    if claim.misfits:
        failed: dict[str, list[str]] = defaultdict(list)
        for row in claim.misfits:
            failed["" if results.one_role else f" for {row.role}s"].append(CHECKS[row.check])
        checks = ", and of ".join(listed(names) + whose for whose, names in failed.items())
        return Wording(statement, f"It fails the checks of {checks}.")
    if score := claim.wrong_passages:
        whose = "" if results.one_role else f" for {score.role}s"
        return Wording(statement, f"Its travel times{whose} are {_out_by(score, True)}.")
    if not claim.checked:
        return Wording(statement, "The tracks are too few to check that.")
    if claim.unsure:
        checks = listed(dict.fromkeys(CHECKS[row.check] for row in claim.unsure), "or")
        return Wording(statement, f"No misfit was detected, but the data cannot rule one out in {checks}.")
    checks = listed(dict.fromkeys(CHECKS[row.check] for row in claim.checks))
    return Wording(statement, f"Any misfit in {checks} is too small to matter.")


@in_words.register
def _passages(claim: PassageClaim, results: StudyResults) -> Wording:
    name, score = capital(claim.walk_name), claim.score
    waits = ", and the waiting times at junctions" if score.waits_verdict else ""
    statement = f"{name} predicts travel times in the maze within a factor of {GOOD_FACTOR:g}{waits}."
    reasons = []
    if claim.waits_misfit:
        reasons.append(f"Its {waits_misfit(score)}.")
    if math.isnan(score.passage_factor):
        what = "travel times" if reasons else "that"
        reasons.append(f"The tracks are too few or too short to check {what}.")
    else:
        reasons.append(
            f"In tracks kept out of the fit, its travel times are {_out_by(score, claim.passages_misfit)}."
        )
    return Wording(statement, " ".join(reasons))


def _out_by(score: WalkScore, misfit: bool) -> str:
    words = f"typically off by a factor of {score.passage_factor:.2f}"
    if math.isfinite(score.passage_factor_high):
        words += f" (95% interval {score.passage_factor_low:.2f} to {score.passage_factor_high:.2f})"
    if not misfit:
        return words
    if is_biased(score):
        return f"{words}, mostly too {'slow' if score.passage_bias > 1 else 'fast'}"
    return f"{words}, too slow to some places and too fast to others"


@in_words.register
def _timing(claim: TimingClaim, results: StudyResults) -> Wording:
    test, p = claim.test, p_is(claim.test.p)
    if claim.id == "forecast":
        colony = colonies_in_words(results.forecasts)
    elif test.colony == "departures":
        colony = f"{results.colony_name('departures')} the {results.words.nest}"
    elif results.one_animal:
        colony = "one animal out from time zero"
    else:
        who = "animals" if results.one_role else test.colony.removeprefix("all_")
        colony = f"N = {span(trial.n_ants for trial in results.trials)} and all {who} out from time zero"
    if claim.rejected:
        reason = f"The observed times are {test.side} than predicted ({p})."
    elif claim.verdict is Verdict.SUPPORTED:
        reason = (
            f"At any time, the predicted share of trials with {results.words.a_capture} is right to within "
            f"{100 * claim.bound:.0f} percentage points ({p})."
        )
    elif claim.bound > MOST_GAP:
        colonies = f" of so few {results.words.units}" if test.n_effective < test.n else ""
        reason = (
            f"The observed times are consistent with it ({p}), but {count(test.n, 'trial')}{colonies} cannot "
            "confirm it."
        )
    else:
        reason = f"The observed times are consistent with it ({p}), but the walk itself is rejected."
    model = "The forecast" if claim.id == "forecast" else "The model"
    given = "" if results.words.runs and claim.id == "forecast" else f", based on {colony},"
    return Wording(f"{model}{given} predicts the times of the {results.words.first_capture}s.", reason)


@in_words.register
def _size(claim: SizeClaim, results: StudyResults) -> Wording:
    who = count(claim.n_ants, results.animal)
    if not results.one_role:
        who += f" ({listed((f'{role}s' for role in claim.sizes), 'or')})"
    reasons = (
        sentence(colony_size.for_role(results, role) + colony_size.allowed_sizes(rows))
        for role, rows in claim.sizes.items()
    )
    return Wording(f"As assumed, {who} searched freely from the start.", " ".join(reasons))


@in_words.register
def _explanation(claim: ExplanationClaim, results: StudyResults) -> Wording:
    statement = (
        f"The capture times show why the {results.animal}s were slow: fewer searchers, late departures, or a "
        "pull to the nest."
    )
    if claim.verdict is Verdict.SUPPORTED or claim.obstacle:
        statement = (
            "Of three explanations for their timing, the captures favour "
            f"{colony_size.CAUSES[claim.best.explanation]}."
        )
    return Wording(
        statement,
        NO_VERDICT if claim.obstacle else colony_size.choice_of_explanation(claim, results),
    )


@in_words.register
def _nearer(claim: NearerClaim, results: StudyResults) -> Wording:
    trials = count(claim.n, "trial") + ("" if results.one_role else f" modelled as {claim.role}s")
    reason = f"Of {trials}, the mean is nearer in {claim.n_mean} and the mode in {claim.n_mode}"
    if (votes := claim.by_unit).n < claim.n:
        units = results.words.units
        reason += f". Of {votes.n} {units}, {votes.n_mean} favour the mean and {votes.n_mode} the mode"
    if claim.obstacle:
        reason += f", but {OBSTACLES[claim.obstacle]}"
    elif claim.verdict is Verdict.NOT_SETTLED:
        reason += f", which could be chance ({p_is(claim.p)})"
    else:
        reason += f" ({p_is(claim.p)})"
    return Wording(
        "The observed time of the first capture is usually nearer the model's mean than its mode.",
        f"{reason}.",
    )


@in_words.register
def _variant(claim: VariantClaim, results: StudyResults) -> Wording:
    statement, obstacle = VARIANT_STATEMENTS[claim.id], claim.obstacle
    if obstacle is Obstacle.WALK_REJECTED:
        return Wording(statement, NO_VERDICT)
    reason = (
        _lead(claim.lead, SIDES[claim.lead.winner], results)
        if claim.lead.possible
        else "Under every variant, at least one observed capture is impossible."
    )
    if obstacle is Obstacle.FAILS_AT_SIZE:
        reason += f" But that does not hold if N is {claim.value:g}, and N is not known."
    elif obstacle is Obstacle.MISCALIBRATED and math.isnan(claim.value):
        reason += " But that model's calibration could not be tested."
    elif obstacle is Obstacle.MISCALIBRATED:
        reason += f" But that model fails the calibration test ({p_is(claim.value)})."
    elif obstacle:
        reason += f" But {_of_species(OBSTACLES[obstacle], results)}."
    return Wording(statement, reason)


@in_words.register
def _strategy(claim: StrategyClaim, results: StudyResults) -> Wording:
    statement = "The capture times show how the search continues after the first capture."
    if claim.id == "strategy":
        statement = (
            f"A return to the {results.words.nest} explains the second capture better than a search that "
            "continues from the first patch."
        )
        if claim.verdict is Verdict.NOT_SETTLED:
            other = (
                f"; the data support {strategy_name(claim.winner, results)} instead" if claim.winner else ""
            )
            return Wording(statement, f"Neither of the paper's two strategies is supported{other}.")
    elif claim.winner:
        # Only times were seen, and not what any animal did.
        words = STRATEGY_WORDS | (ONE_ANIMALS_WORDS if results.one_animal else {})
        statement = f"The second captures are timed as if {_of_species(words[claim.winner], results)}."
    if not (best := claim.best):
        return Wording(statement, "Under every strategy, at least one observed capture is impossible.")
    lead = _lead(lead_of_strategy(best), f"the strategy {strategy_name(best.strategy, results)}", results)
    return Wording(statement, f"{lead} {_fit_of_strategy(best, claim.obstacle, results)}")


def _fit_of_strategy(best: StrategyScore, obstacle: Obstacle | None, results: StudyResults) -> str:
    p = p_is(best.calibration_p)
    if best.calibration_p < LEVEL:
        side = "shorter" if best.median_p > 0.5 else "longer"
        return f"The times between the captures do not fit it ({p}), and are mostly {side} than it predicts."
    if obstacle is Obstacle.NEAR_MISS:
        how = "better" if best.near_miss_lead < 0 else "about as well"
        return f"But the second captures are explained {how} by {_of_species(best.near_miss, results)}."
    if obstacle is Obstacle.WALK_REJECTED:
        return NO_VERDICT
    if obstacle is Obstacle.MODEL_REJECTED:
        return "But the forecast of the first captures is rejected."
    return f"The times between the captures are consistent with it ({p})."


def _of_species(text: str, results: StudyResults) -> str:
    return results.words.reworded(re.sub(r"\bant(?=s?\b)", results.animal, text))


def _lead(lead: Lead, side: str, results: StudyResults) -> str:
    needed = "" if lead.decisive else f" A verdict needs a difference of over {DECISIVE:.0f}."
    if math.isinf(lead.size):
        said = f"Only {side} can produce all the captures."
        if math.isinf(lead.least):
            return said
        return (
            f"{said} Without {lead.without}, its log-likelihood differs from the next best by "
            f"{_tenths(lead.least)}.{needed}"
        )
    said = (
        f"{capital(side)} fits best: its log-likelihood is higher than the next best by {_tenths(lead.size)}"
    )
    if min(lead.size, lead.least) > DECISIVE and not lead.decisive:
        return f"{said}, but {colony_size.units_disagree(lead.p, results)}."
    if lead.decisive:
        said += f", and by at least {_tenths(lead.least)} with any one {results.unit_noun} left out"
    elif lead.size > DECISIVE:
        said += f", but only by {_tenths(lead.least)} without {lead.without}"
    return f"{said}.{needed}"


def _tenths(lead: float) -> str:
    return f"{lead:z.1f}".replace("-", "−")


@in_words.register
def _groups(claim: GroupClaim, results: StudyResults) -> Wording:
    names = groups.group_names(claim.comparisons)
    what = f"how soon they find {results.words.food}" if claim.id == "groups_capture" else "how they walk"
    statement = f"{'The' if len(names) == 2 else 'Some of the'} groups {listed(names)} differ in {what}."
    return Wording(statement, groups.reason(results, claim))
