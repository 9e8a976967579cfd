"""What `honeywalk check` says of a study with many trials: their totals and ranges, and the odd ones."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from honeywalk.cli.inspection import Inspection, Measures
from honeywalk.cli.text import say, say_list, say_table
from honeywalk.clock import Clock
from honeywalk.names import count
from honeywalk.study.load import Study
from honeywalk.study.trials import among
from honeywalk.words import span

# The measures of quality.csv that are shown. Scored visits have no positions, and so only the first few.
OF_VISITS = ("n_tracks", "n_visits", "n_breaks")
OF_POSITIONS = ("n_read", "n_off_maze", "skip_share", "median_to_corridor_mm", "chance_to_corridor_mm")
# A trial is odd if it lost more than this share of its samples.
MOST_DROPPED = 0.1


def describe_many(study: Study, found: Inspection) -> None:
    say_list(f"All {count(len(study.experiments), 'experiment')}", _totals(study, found))
    if found.quality:
        scored = all(measures["snapping"] == "given" for measures in found.quality.values())
        say("\nQuality control over the experiments. The run gives each one's in quality.csv.")
        rows = [_range(key, found.quality) for key in (OF_VISITS if scored else OF_VISITS + OF_POSITIONS)]
        say_table([["measure", "least", "median", "most", "most in"], *rows])
    say_list(
        "Odd experiments", (f"{among(names)}: {what}" for what, names in _oddities(found).items() if names)
    )


def quality_number(value: float | str) -> str:
    if isinstance(value, int | str):
        return str(value)
    return "-" if math.isnan(value) else f"{value:.4g}" if abs(value) < 1000 else f"{value:.0f}"


def _totals(study: Study, found: Inspection) -> Iterator[str]:
    experiments, unit = study.experiments, Clock.of(study.settings).short
    n_files = len({path for experiment in experiments for path in experiment.track_files})
    n_tracked, baited = sum(bool(e.track_files) for e in experiments), [e for e in experiments if e.patches]
    yield f"{n_tracked:,} with tracks, in {count(n_files, 'file')}; {len(baited):,} with food"
    if maze := study.maze:
        starts = Counter(maze.of_trial(experiment).nest for experiment in experiments)
        places = [(e, patch.junctions) for e in baited for patch in e.patches if patch.junctions]
        hops = [maze.of_trial(e).hops_from_nest[junctions].min() for e, junctions in places]
        n_places = len({tuple(junctions) for _, junctions in places})
        food = f"; food in {count(n_places, 'place')}, {span(hops)} corridors from the start" if hops else ""
        yield f"{count(len(starts), 'starting junction')}{food}"
    if practice := [e.practice for e in experiments if e.practice is not None]:
        unknown = len(experiments) - len(practice)
        yield f"Practice runs from {span(practice)}" + (f", and is unknown in {unknown:,}" if unknown else "")
    trials = found.trials.values()
    if times := [trial.observed_s(0) for trial in trials if trial.has_capture()]:
        yield f"{len(times):,} with tracks reached food, after {span(times)} {unit}"
    if ends := [t.duration_s for t in trials if not t.has_capture() and t.duration_s is not None]:
        yield f"{len(ends):,} with tracks did not, and are censored after {span(ends)} {unit}"


def _range(key: str, quality: Mapping[str, Measures]) -> list[str]:
    values = {name: measures[key] for name, measures in quality.items() if not math.isnan(measures[key])}
    if not values:
        return [key, "-", "-", "-", ""]
    least, median, most = np.percentile(list(values.values()), [0, 50, 100])
    worst = f"experiment {max(values, key=values.__getitem__)}" if most > median else ""
    return [key, *map(quality_number, (least, median, most)), worst]


def _oddities(found: Inspection) -> dict[str, list[str]]:
    quality = found.quality.items()
    return {
        "no animal was tracked": [name for name, measures in quality if not measures["n_tracks"]],
        "the animals never left a junction": [
            name for name, measures in quality if 0 < measures["n_tracks"] >= measures["n_visits"]
        ],
        f"over {MOST_DROPPED:.0%} of the rows were dropped": [
            name for name, measures in quality if measures["n_kept"] < (1 - MOST_DROPPED) * measures["n_read"]
        ],
        "no capture is known, nor a time at which the search ended": [
            name
            for name, trial in found.trials.items()
            if not trial.has_capture() and trial.duration_s is None
        ],
    }
