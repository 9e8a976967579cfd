"""A study's streams of ants, the walk that goes with them, and what each trial's forecast rests on."""

import math

from honeywalk.forecast.study_streams import StudyStreams
from honeywalk.model.forecast_walk import ForecastWalk, ForecastWalks
from honeywalk.model.searches import Model
from honeywalk.model.stream import Stream
from honeywalk.model.study_results import StudyResults
from honeywalk.names import COUNTS_HAVE_NO_ROLES, FIXED_COLONIES, FORECAST_COLONIES, count
from honeywalk.report.explorer import packing
from honeywalk.report.explorer.chains import conditions_of, plain_chain, trial_chains

TOO_LARGE = (
    "The model of departures from the nest is too large for this page. In Python, hw.stream solves it."
)
FITTED_TO = {
    "tracks": "the departures in {trials}",
    "counts": "the counts in {trials}",
    "reference": "the counts in {reference}",
    "own_counts": "this trial's own counts",
}


def carried_streams(
    results: StudyResults, shown: list[packing.Plain], most_bytes: int
) -> tuple[packing.Plain | None, list[str]]:
    """Give the streams, or None and a sentence if they do not fit. `shown` are the walks on the page."""
    streams, walks = StudyStreams.from_dict(results.json("streams")), ForecastWalks(results)
    if streams.of_study is None or (walk := walks.of_study) is None:
        return None, []
    model, trials = walk.model, _forecasts(results, streams, walks)
    roles = dict.fromkeys(map(model.walker_role, model.walkers))
    chains = {role: plain_chain(model.maze, model.walkers[role]) for role in roles}
    # A chain that the page already has is named by its walk's key.
    keys = {role: x["key"] for role, chain in chains.items() for x in shown if x["chain"] == chain}
    used = {streams.of_study, *(trial["stream"] for trial in trials.values())}
    carried = {
        "stepS": model.step_s,
        "about": _about_walk(results, walk),
        "chains": chains | keys,
        "byTrial": {
            role: trial_chains(model.maze, model.walkers[role], conditions_of(results), most_bytes // 3)
            for role in roles
            if role not in keys
        },
        "streams": {
            place: _stream(streams.streams[place], model, results.one_role) for place in sorted(used)
        },
        "whole": streams.of_study,
        "trials": list(trials.items()),
    }
    fits = all(chains.values()) and len(packing.as_json(carried)) <= most_bytes
    return (carried, []) if fits else (None, [TOO_LARGE])


def _about_walk(results: StudyResults, walk: ForecastWalk) -> str:
    origin = "as given with the study" if walk.reach is None else "fitted to all the tracks"
    return f"The curve uses the same walk as the forecast: {results.walks[walk.kind].name}, {origin}."


def _stream(stream: Stream, model: Model, one_role: bool) -> packing.Plain:
    """The ants before food is found, which alone decide the first capture."""

    def ants(label: str, role: str, endings: str) -> packing.Plain:
        home, stop = model.per_step(stream.endings[endings])
        return {"label": label, "walker": model.walker_role(role), "home": home, "stop": stop}

    phase, n_trials = stream.before, stream.n_trials
    starters = stream.colonies(model.step_s)[0].starters.searchers
    about = [f"Trials differ in their rate by about {phase.spread:.0%}, which the curve allows for."]
    if stream.source == "reference" and stream.after:
        about.append("The rate rests on found_s, the time at which each reference trial found food.")
    if stream.source != "tracks" and not one_role:
        about.append(COUNTS_HAVE_NO_ROLES)
    return {
        "knotsS": phase.knots_s,
        "factors": phase.factors,
        "chances": phase.chances,
        "leaving": [
            ants(f"{role}s", role, role) | {"perS": per_s, "atZero": stream.at_zero.get(role, 0)}
            for role, per_s in phase.per_s.items()
        ],
        "starters": [
            ants("those out from the start", ant.role, "") | {"n": n, "first": ant.first}
            for ant, n in starters.items()
        ],
        "homeSource": stream.return_home_source,
        "fittedTo": FITTED_TO[stream.source].format(
            trials=count(n_trials, "trial"), reference=count(n_trials, "reference trial")
        ),
        "about": " ".join(about),
    }


def _forecasts(
    results: StudyResults, streams: StudyStreams, walks: ForecastWalks
) -> dict[str, packing.Plain]:
    """For each trial with a forecast: its stream, its times, and what it used that the page lacks."""
    trials, found = {trial.name: trial for trial in results.trials}, {}
    for row in (row for row in results.forecasts if row.capture == "first"):
        streamed, walk = row.colony in FITTED_TO, walks.for_trial(trials[row.experiment])
        differences = [] if streamed else [FORECAST_COLONIES[row.colony]]
        if walk and walks.of_study and walk.model is not walks.of_study.model:
            differences.append("a walk fitted without this trial")
        found[row.experiment] = {
            "stream": streams.of_trial[row.experiment] if streamed else streams.of_study,
            "heldOut": row.colony in ("tracks", "counts"),
            "fixed": row.colony in FIXED_COLONIES,
            "differences": differences,
            "withheld": row.note if row.withheld else "",
            "timesS": [x if math.isfinite(x) else None for x in (row.q10_s, row.median_s, row.q90_s)],
        }
    return found
