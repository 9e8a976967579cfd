"""A report's first screen: when food should be found, and whether the model can be trusted."""

import math
from collections.abc import Iterator
from dataclasses import replace

from honeywalk.assessment.study import Assessment, Prediction, TimingFault
from honeywalk.assessment.walks import is_rejected, walk_claim
from honeywalk.clock import Clock
from honeywalk.compare.observed import ObservedMedian, observed_median
from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL, FIXED_COLONIES, count
from honeywalk.report.claims import in_words
from honeywalk.report.forecast import colonies_in_words, coverage, extrapolation, own_tracks
from honeywalk.report.selection import edge_of_view, withheld
from honeywalk.study.time_zero import counts_from_first_ant
from honeywalk.vocabulary import with_article
from honeywalk.words import capital, duration, listed, p_is, span

TAIL = 0.1


def when(assessment: Assessment) -> list[str]:
    """The answer, then what it rests on."""
    results, predictions = assessment.results, assessment.predictions
    if not results.trials:
        return ["No food is listed, so no time is predicted."]
    if results.words.runs and predictions and not assessment.trusted_prediction:
        forecast = _range(predictions[0], results.clock)
        return [
            _observed(results),
            f"According to {assessment.forecast_walk.name}, the goal would be reached {forecast}",
        ]
    if not predictions:
        return [
            next(withheld(results), "No time can be predicted, because this study has no usable walk."),
            _observed(results),
        ]
    if best := assessment.trusted_prediction:
        answer = [
            f"{capital(results.words.food)} should be {results.words.found} {_range(best, results.clock)}",
            *_what_it_rests_on(assessment, best),
            *withheld(results),
            _observed(results),
        ]
        if not best.race.n_ants and len(results.trials) > 1:
            answer += coverage(results, "first")
        return answer
    name, forecast = name_of(assessment, predictions[0]), _range(predictions[0], results.clock)
    return [
        "No predicted time can be trusted here.",
        _observed(results),
        f"According to {name}, food would be found {forecast}",
    ]


def name_of(assessment: Assessment, prediction: Prediction) -> str:
    results, walk = assessment.results, assessment.forecast_walk
    if results.words.runs:
        return walk.name
    if not _has_fixed_n(assessment):
        return f"{walk.name} with {colonies_in_words(assessment.first_forecasts)}"
    sizes = span(prediction.race.n_ants or trial.n_ants for trial in results.trials)
    role = assessment.role if prediction.race.n_ants else next(iter(assessment.given_roles), None)
    who = f" {role}{'' if sizes == '1' else 's'}" if role and not results.one_role else ""
    return f"{walk.name} with N = {sizes}{who}"


def _has_fixed_n(assessment: Assessment) -> bool:
    return assessment.forecast_colonies <= set(FIXED_COLONIES)


def observed_time(observed: ObservedMedian, clock: Clock, capture: str = "capture") -> str:
    """The median, and the trials behind it. Those that cannot be censored tend to be the slow ones."""
    n, notes = observed.n_captured + observed.n_censored, []
    unknown = (
        f"{count(observed.n_unknown, 'trial')} with neither {with_article(capture)} time nor a known duration"
    )
    if observed.reached and math.isinf(observed.latest_s):
        remedy = "" if clock.in_moves else "; give duration_s in experiments.csv"
        return f"unknown (it depends on {unknown}{remedy})"
    if observed.n_censored:
        notes.append(
            f"Kaplan–Meier median of {n:,} trials, {observed.n_censored:,} of them with no {capture}"
        )
    elif n > 1:
        notes.append(f"the median of {n:,} trials")
    time = ("" if observed.reached else "over ") + duration(observed.time_s, clock)
    if observed.reached and (latest := duration(observed.latest_s, clock)) != time:
        time = f"{_less_shared_unit(time, latest)} to {latest}"
        notes.append(
            f"the lower value leaves out {unknown}, and the higher value counts such trials as the slowest"
        )
    elif observed.n_unknown:
        notes.append(f"leaving out {unknown}")
    return f"{time} ({'; '.join(notes)})" if notes else time


def _less_shared_unit(first: str, last: str) -> str:
    return first.removesuffix(f" {last.split()[-1]}")


def _range(prediction: Prediction, clock: Clock) -> str:
    low, middle, high = (prediction.race.time_s(share) for share in (TAIL, 0.5, 1 - TAIL))
    if math.isinf(middle):
        return "in fewer than half of the trials, however long they last."
    said = f"after about {duration(middle, clock)}"
    if math.isinf(high):
        return f"{said}, though in over 10% of trials that never happens."
    first, last = duration(low, clock), duration(high, clock)
    if first == last:
        return f"{said}."
    return f"{said} (80% range: {_less_shared_unit(first, last)} to {last})."


def _what_it_rests_on(assessment: Assessment, prediction: Prediction) -> Iterator[str]:
    results, race, sizes = assessment.results, prediction.race, assessment.fitting_sizes
    origin = ""
    if race.n_ants:
        origin = " (the number that best fits these trials)"
    elif _has_fixed_n(assessment) and not results.words.runs:
        origin = f" (as {listed(sorted(x.removesuffix('_n') for x in assessment.forecast_colonies))})"
    where = " on any patch" if results.has_two_patches else ""
    what = "chance of a" if math.isinf(race.time_s(0.5)) else "median time to the"
    event = "first arrival" if results.words.runs else "first capture"
    yield f"That is the {what} {event}{where}, predicted from {name_of(assessment, prediction)}{origin}."
    if counts_from_first_ant(results.settings):
        yield f"Times are measured from when {results.time_zero}."
    if len(sizes) > 1 and assessment.size_fit_applies:
        race = assessment.race_by_size
        slowest, fastest = (
            duration(replace(race, n_ants=n).time_s(0.5), results.clock) for n in (min(sizes), max(sizes))
        )
        yield (
            f"The captures are consistent with N = {span(sizes)}, which gives medians from {slowest} down to "
            f"{fastest}."
        )


def _observed(results: StudyResults) -> str:
    if observed := observed_median(results.trials):
        return (
            f"The observed time of the {results.words.first_capture} is "
            f"{observed_time(observed, results.clock, results.words.capture)}."
        )
    return f"No {results.words.capture} was observed in {count(len(results.trials), 'trial')}."


def trust(assessment: Assessment) -> tuple[bool, list[str]]:
    """Whether something is rejected, and the sentences that give the verdict and its evidence."""
    faults = [*_walk_fault(assessment), *_timing_fault(assessment)]
    rest = [*own_tracks(assessment), *extrapolation(assessment.results), *_other_walk(assessment)]
    rest += edge_of_view(assessment.results)
    return bool(faults), [*(faults or _unrejected(assessment)), *rest]


def _walk_fault(assessment: Assessment) -> Iterator[str]:
    results, roles = assessment.results, assessment.forecast_rejected_roles
    if not roles or not (claim := walk_claim(assessment.forecast_walk, roles)):
        return
    animals = "this animal" if results.one_animal else "these animals"
    if results.words.runs:
        animals = f"these {results.words.animals}"
    if ALL not in roles and len(roles) < len({row.role for row in results.fit if row.n}):
        animals = f"the {listed(f'{role}s' for role in roles)} among {animals}"
    yield f"{capital(claim.walk_name)} does not describe {animals}."
    yield in_words(claim, results).reason
    # Here the fault may lie in the numbers that were given, and not in the kind of walk.
    for role in claim.roles_with_wrong_shares:
        if points := [x for x in results.fit_points if (x.role, x.check) == (role, "shares")]:
            worst = max(points, key=lambda point: abs(point.observed - point.model))
            yield (
                f"The tracks have {worst.turns} = {worst.observed:.3g}, where walkers.{role} gives "
                f"{worst.model:.3g}; remove that setting to estimate the walk from the tracks."
            )


def _timing_fault(assessment: Assessment) -> Iterator[str]:
    results, fault, claim = assessment.results, assessment.timing_fault, assessment.forecast_claim
    test = claim.test if claim else None
    if not fault:
        return
    evidence = "a different N explains the first captures far better."
    if not assessment.fitting_sizes:
        evidence = "no N that was tried explains the first captures."
    if test and test.rejects:
        come = "s come" if test.n > 1 else " comes"
        evidence = f"the {results.words.first_capture}{come} {test.side} than predicted ({p_is(test.p)})."
    evidence = capital(evidence)
    if fault is TimingFault.WALK:
        if test and test.rejects:
            yield evidence
        return
    if fault is TimingFault.ASSUMED_SIZE:
        yield from (
            f"Not with the current settings: the assumed N = {results.trials[0].n_ants} is rejected.",
            evidence,
        )
    elif fault is TimingFault.LATE_DEPARTURES and (as_left := assessment.calibration_as_left):
        who, each = ("the animal", "it") if results.one_animal else ("all the animals", "each")
        yield from (f"Not if the model has {who} searching from time zero.", evidence)
        yield (
            f"If {each} leaves the {results.words.nest} at its observed time, the model fits "
            f"({p_is(as_left.p)})."
        )
    else:
        name = name_of(assessment, assessment.predictions[0])
        yield from (f"{capital(name)} does not predict the observed times.", evidence)
        assumed = {"N": assessment.assumes_n, "ρ": results.assumed_rho is not None}
        if suspects := [name for name, is_assumed in assumed.items() if is_assumed]:
            yield f"The assumed {listed(suspects, 'or')} could be the cause."
    if len(assessment.predictions) > 1:
        yield (
            "The N above was fitted to these same trials, so it is neither a count of animals nor a test of "
            "the model."
        )


def _other_walk(assessment: Assessment) -> Iterator[str]:
    """What is wrong with the walks and roles that the forecast does not use."""
    walk, other = assessment.walk, assessment.results.fallback_walk
    if assessment.forecast_walk is not walk:
        if (assessment.rejected_roles or not walk.usable) and not assessment.results.words.runs:
            fault = "is rejected" if walk.usable else "cannot be used here"
            yield f"{capital(walk.name)}, which is used for the tables with a fixed N, {fault}."
    elif assessment.forecast_rejected_roles:
        if other is not walk and is_rejected(other):
            yield f"{capital(other.name)} is rejected too."
    elif assessment.given_roles and (roles := assessment.rejected_roles):
        yield (
            f"{capital(walk.name)} does not describe the {listed(f'{role}s' for role in roles)} among these "
            "animals, but the forecast does not use their walk."
        )


def _unrejected(assessment: Assessment) -> Iterator[str]:
    results, walk = assessment.results, assessment.forecast_walk
    test = assessment.forecast_claim.test if assessment.forecast_claim else None
    if not (walk.usable or assessment.predictions):
        yield f"{capital(walk.name)} cannot be used here."
        yield f"Its {walk.unsuited}." if walk.unsuited else "No step was counted."
        if (other := walk_claim(results.fallback_walk)) and other.checked:
            yield f"There is {other.walk_name.replace('the ', 'a ', 1)}. {in_words(other, results).reason}"
        return
    claim = walk_claim(walk, assessment.given_roles or [ALL])
    checked = in_words(claim, results).reason if claim and claim.checked else ""
    second = assessment.second_test
    what = "the forecast" if assessment.predictions else walk.name
    if second and second.rejects:
        yield "These data do not contradict the forecast of the first capture."
        yield f"The forecast of the second capture is rejected ({p_is(second.p)})."
    else:
        yield (
            f"These data do not contradict {what}."
            if checked or test
            else f"{capital(walk.name)} could not be checked."
        )
    if checked:
        yield f"{capital(walk.name)} was checked against the tracks. {checked}"
    elif results.fit or results.quality:
        yield "The tracks are too few to check the walk's steps."
    else:
        yield "There are no tracks to check the walk's steps."
    if walk.is_rough():
        yield "The walk rests on very little data, so its times are rough."
    if test:
        yield (
            f"The forecast is consistent with the {results.words.first_capture} "
            f"time{'s' if test.n > 1 else ''} of {count(test.n, 'trial')} ({p_is(test.p)}), which does not "
            "prove it right."
        )
