"""Forecasts and scores of strategies, made up for tests of what a report says and draws."""

from honeywalk.results import write_json


def forecast(experiment="1", **columns):
    """By a given walker, of a capture that came at the median."""
    row = {"experiment": experiment, "capture": "first", "walk": "paper", "colony": "given_n"}
    row |= {"q10_s": 60, "median_s": 600, "q90_s": 1800, "observed_s": 600, "log_likelihood": -7}
    return row | {"p_later": 0.5, "p_uniform": columns.get("p_later", 0.5)} | columns


def strategy_scores(best, **columns):
    """Unless `columns` spoil it, `best` is supported."""
    row = {"strategy": best, "n": 9, "log_likelihood": -80, "calibration_p": 0.4, "median_p": 0.5}
    row |= {"lead": 8, "least_lead": 5, "without": "experiment 2"}
    return [row | {"near_miss": "two ants going straight on", "near_miss_lead": 2} | columns]


def add_json(results, folder, **files):
    for name, content in files.items():
        write_json(path := folder / f"{name}.json", content)
        results.paths[name] = [str(path)]
    return results
