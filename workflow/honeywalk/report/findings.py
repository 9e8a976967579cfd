"""What the paper's analysis finds in a study, in sentences computed from its tables."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from honeywalk.names import LEVEL
from honeywalk.report.words import count, duration, listed, variant
from honeywalk.sources import Sources


def findings(sources: Sources) -> list[str]:
    sentences = [" ".join(_walk(sources))]
    if "first_capture" in sources:
        sentences += [" ".join(part(sources)) for part in (_first_capture, _variants, _left_out)]
    else:
        sentences.append("No food is listed, so the analysis ends at the turning probabilities.")
    return list(filter(None, sentences))


def _walk(sources: Sources) -> Iterator[str]:
    for split in sources.records("role_split"):
        yield (
            f"At a threshold of {split['scout_distance_mm'] / 10:g} cm the tracks hold "
            f"{count(split['n_scouts'], 'scout')} and {count(split['n_recruits'], 'recruit')}."
        )
        if split["note"]:
            yield f"The distances do not split by themselves: {split['note']}."
        else:
            yield f"The distances themselves would split at {split['split_mm'] / 10:.3g} cm."
    for row in sources.records("turning"):
        role = row["role"].capitalize()
        if row["r"] is None:
            yield f"{role}s have no counted step, so they get no probabilities and no predictions."
        elif row["source"] == "estimated" or "first_capture" not in sources:
            back = f", and {row['b'] / (1 - row['c']):.0%} of their moves go back" if row["c"] < 1 else ""
            yield (
                f"{role}s{' (as given)' * (row['source'] == 'given')} stay put in {row['c']:.0%} of "
                f"steps{back}."
            )


def _first_capture(sources: Sources) -> Iterator[str]:
    rows = [row for row in sources.records("first_capture") if row["mode_s"] is not None]
    modes: dict[str, list[float]] = defaultdict(list)
    for row in rows:
        modes[row["role"]].append(row["mode_s"])
    if modes:
        typical = listed(f"{duration(median(times))} for {role}s" for role, times in modes.items())
        across = f" (medians over {len(sources.trials)} experiments)" * (len(sources.trials) > 1)
        yield f"The most likely time of the first capture is {typical}{across}."
    if len(modes) == 2:
        sooner = sum(scout < recruit for scout, recruit in zip(modes["scout"], modes["recruit"], strict=True))
        yield f"Scouts are the faster in {sooner} of {count(len(sources.trials), 'experiment')}."
    observed = [trial.observed_s(0) for trial in sources.trials if not math.isnan(trial.observed_s(0))]
    if not observed:
        yield "No capture was observed."
        return
    across = f" (median of {len(observed)})" * (len(observed) > 1)
    yield f"The observed time is {duration(median(observed))}{across}."
    nearer, n = mean_nearer(sources)[::2]
    if n:
        yield f"The model's mean lies nearer to it than its mode in {nearer} of {count(n, 'case')}."


def mean_nearer(sources: Sources) -> tuple[int, int, int]:
    """The cases in which the mean is nearer the observed time, those in which the mode is, and all."""
    rows = [row for row in sources.records("first_capture") if None not in (row["mode_s"], row["observed_s"])]
    errors = [
        (abs(row["mean_s"] - row["observed_s"]), abs(row["mode_s"] - row["observed_s"])) for row in rows
    ]
    return sum(mean < mode for mean, mode in errors), sum(mode < mean for mean, mode in errors), len(errors)


def _variants(sources: Sources) -> Iterator[str]:
    ranked = sorted((row for row in sources.records("l2") if row["n"]), key=lambda row: row["median_s"])
    if not ranked:
        return
    best = [row for row in ranked if row["median_s"] == ranked[0]["median_s"]]
    yield (
        f"The lowest median L2, {duration(best[0]['median_s'])} over {count(best[0]['n'], 'experiment')}, "
        f"{'is shared by' if len(best) > 1 else 'belongs to'} {listed(f'“{variant(row)}”' for row in best)}."
    )
    for runner_up in ranked[len(best) :][:1]:
        yield f"Next is “{variant(runner_up)}”, with {duration(runner_up['median_s'])}."
    tests = sources.records("wilcoxon")
    made = [test for test in tests if test["p"] is not None]
    raw, corrected = (sum(test[key] < LEVEL for test in made) for key in ("p", "p_holm"))
    if not made:
        yield (
            f"No Wilcoxon test could be made: {listed(dict.fromkeys(test['note'] for test in tests), 'or')}."
        )
    elif raw:
        yield (
            f"Of {count(len(made), 'Wilcoxon test')}, {raw} give p < {LEVEL:g}, and {corrected or 'none'} "
            "after Holm's correction."
        )
    else:
        smallest = min(made, key=lambda test: test["p"])
        floor = f"; {smallest['note']}" if smallest["note"] else ""
        yield (
            f"Of {count(len(made), 'Wilcoxon test')}, none gives p < {LEVEL:g} (the smallest is "
            f"{smallest['p']:.2g}{floor})."
        )


def _left_out(sources: Sources) -> Iterator[str]:
    reasons: dict[str, list[str]] = defaultdict(list)
    for row in sources.records("strategies"):
        if row["note"]:
            reasons[row["note"]].append(row["experiment"])
    baited = {trial.name for trial in sources.trials}
    reasons["no patch is listed"] = [name for name in sources.settings["experiments"] if name not in baited]
    for reason, rows in reasons.items():
        if names := list(dict.fromkeys(rows)):
            some = " for some variants" * (len(names) < len(rows) < 8 * len(names))
            yield f"Left out of L2{some}: experiment{'s' * (len(names) > 1)} {listed(names)} ({reason})."
