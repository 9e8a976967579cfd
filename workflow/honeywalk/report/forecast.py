"""What a report says about the forecasts and the second capture, computed from their tables."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from honeywalk.assessment.study import Assessment
from honeywalk.forecast.study_streams import StudyStreams
from honeywalk.model.searches import Endings
from honeywalk.model.stream import Stream
from honeywalk.model.study_results import StudyResults
from honeywalk.names import COUNTS_HAVE_NO_ROLES, FIXED_COLONIES, FORECAST_COLONIES, LEVEL, count
from honeywalk.report.selection import withheld
from honeywalk.tables import Forecast
from honeywalk.words import capital, duration, experiments_named, listed, number, p_is, paragraphs


def strategy_name(strategy: str, results: StudyResults) -> str:
    return f"“{results.words.strategy(strategy)}”"


def colonies_in_words(forecasts: Sequence[Forecast]) -> str:
    """What the forecasts' colonies come from, with the number of trials for each if they differ."""
    sources = Counter(row.colony for row in forecasts if row.capture == "first")
    return listed(
        FORECAST_COLONIES[source] + (f" ({count(n, 'trial')})" if len(sources) > 1 else "")
        for source, n in sources.items()
    )


def findings(assessment: Assessment) -> list[str]:
    results = assessment.results
    if not results.forecasts:
        return []
    return paragraphs(
        _scores(results),
        _second_forecasts(assessment),
        *(
            part(results)
            for part in (_least_likely, _stream, _own_colony, _found_check, extrapolation, withheld)
        ),
        own_tracks(assessment),
    )


def _scored(results: StudyResults, capture: str) -> list[Forecast]:
    return [row for row in results.forecasts if row.capture == capture and not math.isnan(row.log_likelihood)]


def _total(rows: Sequence[Forecast]) -> str:
    return number(sum(row.log_likelihood for row in rows), ",.1f")


def coverage(results: StudyResults, *captures: str) -> Iterator[str]:
    """How many of the observed times lie within the ranges that were forecast for them."""
    if inside := listed(filter(None, (_within_range(results, capture) for capture in captures))):
        yield f"For {inside}, the observed time lies within that trial's own 80% range."


def _within_range(results: StudyResults, capture: str) -> str:
    """As in "7 of 9 first captures". A trial that outlasted its range with no capture is a miss."""
    ends_s = {trial.name: trial.duration_s or math.nan for trial in results.trials}
    rows = [row for row in results.forecasts if row.capture == capture and not row.withheld]
    n_known = sum(not math.isnan(row.observed_s) or ends_s[row.experiment] >= row.q90_s for row in rows)
    if not n_known:
        return ""
    n_inside = sum(row.q10_s <= row.observed_s <= row.q90_s for row in rows)
    unknown = f" ({len(rows) - n_known} more cannot be judged)" if n_known < len(rows) else ""
    return f"{n_inside:,} of {count(n_known, _kind(results, capture))}{unknown}"


def _kind(results: StudyResults, capture: str) -> str:
    return results.words.first_capture if capture == "first" else f"second {results.words.capture}"


def _scores(results: StudyResults) -> Iterator[str]:
    firsts, seconds = _scored(results, "first"), _scored(results, "second")
    if covered := list(coverage(results, "first", "second")):
        yield from covered
        if results.clock.in_moves:
            yield (
                "Moves are whole numbers, and a range includes both its ends, so it may contain more than "
                "80% of trials."
            )
        if any(math.isnan(row.observed_s) for row in results.forecasts):
            yield (
                f"A trial that ended with no {results.words.capture} counts as outside its range if it "
                "lasted beyond that range, and otherwise cannot be judged."
            )
    if seconds:
        yield (
            f"The log-likelihood is {_total(firsts)} for the first captures, {_total(seconds)} for the "
            f"second, and {_total([*firsts, *seconds])} for both."
        )
    elif firsts:
        yield f"The log-likelihood of the {results.words.first_capture}s is {_total(firsts)}."
    # Two scores can be compared only if they are of the same captures, in steps of the same length.
    best = next((row for row in results.likelihood if row.rank == 1 and row.n == len(firsts)), None)
    same_step = results.walk.step_s == results.settings["time_step_s"]
    all_scored = not any(math.isnan(x.log_likelihood) and x.observed_s >= 0 for x in results.forecasts)
    if best and same_step and all_scored and not {row.colony for row in firsts} <= set(FIXED_COLONIES):
        yield (
            "For comparison, the best variant of the paper's model, with its fixed N, has a log-likelihood "
            f"of {number(best.log_likelihood, ',.1f')}."
        )


def _second_forecasts(assessment: Assessment) -> Iterator[str]:
    used = Counter(row.strategy for row in assessment.results.forecasts if row.capture == "second")
    if used:
        names = (
            strategy_name(x, assessment.results) + (f" in {count(n, 'trial')}" if len(used) > 1 else "")
            for x, n in used.items()
        )
        yield (
            "The forecast of the second capture takes the first as known, and assumes the strategy "
            f"{listed(names)}."
        )
    if (test := assessment.second_test) and test.rejects:
        yield f"It is rejected: the second captures come {test.side} than forecast ({p_is(test.p)})."
    elif test:
        yield (
            f"It is consistent with the time of the second capture in {count(test.n, 'trial')} "
            f"({p_is(test.p)})."
        )


def _least_likely(results: StudyResults) -> Iterator[str]:
    """Trials are named only if so extreme a first capture is unlikely among all of them."""
    rows = _scored(results, "first")
    extreme = [row for row in rows if _tail(row) * len(rows) < LEVEL]
    if not extreme or len(extreme) == len(rows):
        return
    worst, names = extreme[0], capital(experiments_named([row.experiment for row in extreme]))
    if len(extreme) > 1:
        yield f"{names} lie far outside their forecasts."
    else:
        event = "first arrival" if results.words.runs else "first capture"
        which = f"a later {event}" if worst.p_later < 0.5 else f"so early a {event}"
        yield (
            f"{names} is an outlier: the forecast gives {which} a probability of "
            f"{number(_tail(worst), '.2g')}."
        )
    rest = [row for row in rows if row not in extreme]
    yield (
        f"Without {'them' if len(extreme) > 1 else 'it'}, the log-likelihood of the "
        f"{results.words.first_capture}s is {_total(rest)}."
    )


def _tail(row: Forecast) -> float:
    """A trial that ended with no capture cannot have been too early."""
    return row.p_later if math.isnan(row.observed_s) else min(row.p_later, 1 - row.p_later)


def _streams(results: StudyResults) -> list[tuple[Stream, Endings]]:
    """One stream of each kind that the forecasts use, and how the study's outings end.

    Each trial's stream leaves that trial out, so the one from all trials speaks for them.
    """
    streams = StudyStreams.from_dict(results.json("streams"))
    used = ((row.colony, streams.stream_of(row.experiment)) for row in results.forecasts)
    by_source = {source: stream for source, stream in used if stream and stream.source == source}
    if streams.whole and streams.whole.source in by_source:
        by_source[streams.whole.source] = streams.whole
    assumed = streams.endings._replace(return_home=1.0)
    return [
        (x, assumed if x.return_home_source == "assumed" else streams.endings) for x in by_source.values()
    ]


def _stream(results: StudyResults) -> Iterator[str]:
    animal = results.animal
    for stream, endings in _streams(results):
        yield (
            f"The forecast assumes that {animal}s leave the nest independently, at a rate fitted to "
            f"{FORECAST_COLONIES[stream.source]}."
        )
        if stream.n_starters:
            since = duration(stream.starters_s, results.clock) if stream.starters_s else ""
            yield (
                f"Besides these, every trial has {count(stream.n_starters, animal)} out "
                f"{f'after about {since}' if since else 'from time zero'}."
            )
        if round(stream.before.spread, 2):
            yield (
                f"The rate is taken to vary between trials by {stream.before.spread:.0%} (coefficient of "
                "variation), which widens the forecast."
            )
        if stream.after:
            yield (
                "The rate rises once food is found, which alone does not show that the added ants find the "
                "next patch."
                if stream.rises
                else "The rate does not clearly rise once food is found."
            )
        if stream.source != "tracks" and not results.one_role:
            yield COUNTS_HAVE_NO_ROLES
        if stream.return_home_source == "assumed":
            yield f"It is assumed that an {animal} which comes back to the nest goes in."
        else:
            yield (
                f"In the tracks, {endings.return_home:.0%} of returns to the nest end with the {animal} "
                "going in."
            )


def _own_colony(results: StudyResults) -> Iterator[str]:
    for source in ("own_departures", "own_counts"):
        if names := [
            row.experiment for row in results.forecasts if (row.capture, row.colony) == ("first", source)
        ]:
            yield (
                f"No other trial is available, so the forecast for {experiments_named(names)} uses "
                f"{FORECAST_COLONIES[source]}. These are known only afterwards, so it is a weaker test."
            )


def own_tracks(assessment: Assessment) -> Iterator[str]:
    if names := assessment.not_held_out:
        yield (
            f"For {experiments_named(names)}, the walk was fitted to the same tracks that give the captures, "
            "so agreement is no independent test."
        )


def _found_check(results: StudyResults) -> Iterator[str]:
    if rows := results.forecasts_by_found:
        low, high = rows[0], rows[-1]
        medians = [duration(row.median_s, results.clock) for row in (low, high)]
        scores = [row.log_likelihood_first + row.log_likelihood_second for row in rows]
        yield (
            "The forecast depends on when food was found in the reference trials (found_s). If those times "
            f"are multiplied by {low.found_factor:g} or by {high.found_factor:g}, the median forecast for a "
            f"typical trial becomes {medians[0]} or {medians[1]}. Over that range, the log-likelihood of all "
            f"captures lies between {number(min(scores), ',.1f')} and {number(max(scores), ',.1f')}."
        )


def extrapolation(results: StudyResults) -> Iterator[str]:
    firsts = [row for row in results.forecasts if row.capture == "first"]
    if n := sum(bool(row.extrapolated) and not row.withheld for row in firsts):
        food = results.words.the_food
        which = food if n == len(firsts) else f"in {n:,} of {len(firsts):,} trials {food}"
        yield (
            f"{capital(which)} lies beyond the distances at which the walk was checked, or where no track "
            "has been, so the forecast is an extrapolation."
        )


def assumptions(results: StudyResults) -> Iterator[tuple[str, str, str]]:
    """Rows for the table of what is estimated, given or assumed."""
    for stream, endings in _streams(results)[:1]:
        source = "assumed" if stream.return_home_source == "assumed" else "estimated from the tracks"
        yield "Probability of entering the nest on returning to it", f"{endings.return_home:.2g}", source


def methods(assessment: Assessment) -> Iterator[str]:
    results = assessment.results
    if not results.forecasts:
        return
    walks = listed(results.walks[kind].name for kind in dict.fromkeys(row.walk for row in results.forecasts))
    capture = results.words.capture
    who = "" if results.words.runs else f" and {colonies_in_words(results.forecasts)}"
    held_out = "" if assessment.not_held_out else f", with no parameter fitted to its own {capture} times"
    yield f"Each trial's {capture}s were forecast from {walks}{who}{held_out}."
    yield from own_tracks(assessment)
    if _streams(results):
        yield (
            "Departures from the nest were modelled as a Poisson process, whose rate could change with time "
            "and differ between trials by a gamma-distributed factor."
        )
