"""What a report says about the forecasts and the second capture, computed from their tables."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from honeywalk.assessment.forecast import forecast_test
from honeywalk.forecast.study_streams import StudyStreams
from honeywalk.model.searches import Endings
from honeywalk.model.stream import Stream
from honeywalk.model.study_results import StudyResults
from honeywalk.names import FIXED_COLONIES, FORECAST_COLONIES, LEVEL, count
from honeywalk.tables import Forecast
from honeywalk.words import capital, duration, experiments_named, listed, number, p_is, paragraphs

STRATEGY_WORDS = {
    "keep_searching": "the other ants keep searching",
    "recruitment": "the other ants keep searching while more leave the nest",
    "nest_to_patch": "the ants return to the nest and search afresh",
    "patch_to_patch": "the ants search on from the first patch",
    "finder_alone": "the finder goes on alone",
}


def strategy_name(strategy: str) -> str:
    return f"“{strategy.replace('_', ' ')}”"


def colonies_in_words(forecasts: Sequence[Forecast]) -> str:
    """What the forecasts' colonies come from, with the number of trials for each if they differ."""
    sources = Counter(row.colony for row in forecasts if row.capture == "first")
    return listed(
        FORECAST_COLONIES[source] + (f" ({count(n, 'trial')})" if len(sources) > 1 else "")
        for source, n in sources.items()
    )


def findings(results: StudyResults) -> list[str]:
    if not results.forecasts:
        return []
    parts = (_scores, _second_forecasts, _least_likely, _stream, _own_ants, _found_check, extrapolation)
    return paragraphs(*(part(results) for part in parts))


def _scored(results: StudyResults, capture: str) -> list[Forecast]:
    return [row for row in results.forecasts if row.capture == capture and not math.isnan(row.log_likelihood)]


def _total(rows: Sequence[Forecast]) -> str:
    return number(sum(row.log_likelihood for row in rows), ",.1f")


def within_range(rows: Sequence[Forecast], capture: str) -> str:
    """As in "7 of 9 first captures", for those that were seen. Empty if none was."""
    seen = [row for row in rows if row.capture == capture and not math.isnan(row.observed_s)]
    n_inside = sum(row.q10_s <= row.observed_s <= row.q90_s for row in seen)
    return f"{n_inside} of {count(len(seen), f'{capture} capture')}" if seen else ""


def _scores(results: StudyResults) -> Iterator[str]:
    firsts, seconds = _scored(results, "first"), _scored(results, "second")
    if inside := listed(filter(None, (within_range(results.forecasts, x) for x in ("first", "second")))):
        yield f"The range that should hold 8 captures in 10 holds {inside}."
        if any(math.isnan(row.observed_s) for row in results.forecasts):
            yield "That counts only the captures that came before their trial ended."
    if seconds:
        yield (
            f"The log-likelihood is {_total(firsts)} for the first captures, {_total(seconds)} for the "
            "second, "
            f"and {_total([*firsts, *seconds])} for both."
        )
    elif firsts:
        yield f"The log-likelihood of the first captures is {_total(firsts)}."
    best = next((row for row in results.likelihood if row.rank == 1 and row.n == len(firsts)), None)
    same_step = results.walk.step_s == results.settings["time_step_s"]
    if best and same_step and not {row.colony for row in firsts} <= set(FIXED_COLONIES):
        yield f"With the paper's fixed N, the best variant scores {number(best.log_likelihood, ',.1f')}."


def _second_forecasts(results: StudyResults) -> Iterator[str]:
    used = Counter(row.strategy for row in results.forecasts if row.capture == "second")
    if used:
        names = (
            strategy_name(x) + (f" in {count(n, 'trial')}" if len(used) > 1 else "") for x, n in used.items()
        )
        yield f"The second forecast takes the first capture as known, and assumes {listed(names)}."
    if (test := forecast_test(results.forecasts, "second", results.trials)) and test.rejects:
        yield f"It fails: the second captures come {test.side} than forecast ({p_is(test.p)})."
    elif test:
        yield f"The second captures agree with it ({p_is(test.p)})."


def _least_likely(results: StudyResults) -> Iterator[str]:
    """Named only if so extreme a capture is unlikely among all these trials."""
    rows = _scored(results, "first")
    tails = [min(row.p_uniform, 1 - row.p_uniform) for row in rows]
    if len(rows) > 1 and min(tails) * len(rows) < LEVEL:
        worst = rows.pop(tails.index(min(tails)))
        yield (
            f"Experiment {worst.experiment} stands apart: so {'late' if worst.p_uniform < 0.5 else 'early'} "
            "a "
            f"first capture has a chance of {min(tails):.2g}. Without it the first captures score "
            f"{_total(rows)}."
        )


def _streams(results: StudyResults) -> list[tuple[Stream, Endings]]:
    """One stream of each kind that the forecasts use, and how the study's outings end."""
    streams = StudyStreams.from_dict(results.json("streams"))
    used = ((row.colony, streams.stream_of(row.experiment)) for row in results.forecasts)
    by_source = {source: stream for source, stream in used if stream and stream.source == source}
    assumed = streams.endings._replace(return_home=1.0)
    return [
        (x, assumed if x.return_home_source == "assumed" else streams.endings) for x in by_source.values()
    ]


def _stream(results: StudyResults) -> Iterator[str]:
    for stream, endings in _streams(results):
        yield (
            "Ants are taken to leave the nest at random, at a rate fitted to "
            f"{FORECAST_COLONIES[stream.source]}."
        )
        if stream.n_starters:
            yield f"Besides these, every trial has {count(stream.n_starters, 'ant')} out from its start."
        yield f"Trials differ in that rate by about {stream.before.spread:.0%}, which widens the forecast."
        if stream.after:
            yield (
                "More leave once food is found."
                if stream.rises
                else "It does not clearly rise once food is found."
            )
        if stream.source != "tracks" and not results.one_role:
            yield "Counts show no roles, so all these ants are taken to be scouts."
        if stream.return_home_source == "assumed":
            yield "It is assumed that an ant which comes back to the nest goes in."
        else:
            yield f"In the tracks, {endings.return_home:.0%} of returns to the nest end an outing."


def _own_ants(results: StudyResults) -> Iterator[str]:
    for source in ("own_departures", "own_counts"):
        if names := [
            row.experiment for row in results.forecasts if (row.capture, row.colony) == ("first", source)
        ]:
            yield (
                f"With no other trial to go by, the forecast for {experiments_named(names)} uses "
                f"{FORECAST_COLONIES[source]}. Ants that left because food was found are among them, so it "
                "is a "
                "weaker test."
            )


def _found_check(results: StudyResults) -> Iterator[str]:
    if rows := results.forecasts_by_found:
        low, high = rows[0], rows[-1]
        medians = [duration(row.median_s, results.clock) for row in (low, high)]
        scores = [row.log_likelihood_first + row.log_likelihood_second for row in rows]
        yield (
            "The forecast depends on when the reference trials found food. With found_s at "
            f"{low.found_factor:g} "
            f"and at {high.found_factor:g} times its value, the typical median is {medians[0]} and "
            f"{medians[1]}. "
            f"Over that range the log-likelihood of all captures lies between {number(min(scores), ',.1f')} "
            "and "
            f"{number(max(scores), ',.1f')}."
        )


def extrapolation(results: StudyResults) -> Iterator[str]:
    firsts = [row for row in results.forecasts if row.capture == "first"]
    if n := sum(bool(row.extrapolated) for row in firsts):
        which = "the food" if n == len(firsts) else f"in {n} of {len(firsts)} trials the food"
        yield (
            f"{capital(which)} lies farther than the walk was checked, or where no track has been, so the "
            "forecast is an extrapolation."
        )


def assumptions(results: StudyResults) -> Iterator[tuple[str, str, str]]:
    """Rows for the table of what is estimated, given or assumed."""
    for stream, endings in _streams(results)[:1]:
        source = "assumed" if stream.return_home_source == "assumed" else "estimated from the tracks"
        yield "Chance of going in, on a return to the nest", f"{endings.return_home:.2g}", source


def methods(results: StudyResults) -> Iterator[str]:
    if not results.forecasts:
        return
    walks = listed(results.walks[kind].name for kind in dict.fromkeys(row.walk for row in results.forecasts))
    yield (
        f"Each trial's captures were forecast exactly, from {walks} and "
        f"{colonies_in_words(results.forecasts)}, "
        "with no parameter fitted to that trial's capture times."
    )
    if {row.colony for row in results.forecasts} & {"tracks", "counts", "reference", "own_counts"}:
        yield (
            "Ants left the nest as a Poisson process, whose rate changed with time and differed between "
            "trials by "
            "a gamma-distributed factor."
        )
