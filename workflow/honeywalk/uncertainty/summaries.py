"""The experiments' sweeps and likelihoods, summed up for a study."""

import numpy as np
import pandas as pd

from honeywalk.names import SWEEPS, VARIANT, variants_of


def sensitivity(sweeps: pd.DataFrame, sweep: str) -> pd.DataFrame:
    """The variants' median L2 and rank at each value of one sweep."""
    groups = sweeps[sweeps["sweep"] == sweep].groupby(["value", *VARIANT], sort=False)["l2_s"]
    table = groups.agg(median_l2_s="median", n="count").reset_index().sort_values("value", kind="stable")
    table["rank"] = table.groupby("value")["median_l2_s"].rank(method="min")
    if sweep == "n_ants":
        by_size = sweeps[sweeps["sweep"] == sweep].groupby("value")
        scores = pd.concat(likelihood_summary(rows).assign(value=value) for value, rows in by_size)
        scores = scores[["value", *VARIANT, "log_likelihood", "rank"]].rename(
            columns={"rank": "likelihood_rank"}
        )
        table = table.merge(scores, on=["value", *VARIANT])
    return table.rename(columns={"value": sweep})


def mode_or_mean(sweeps: pd.DataFrame) -> pd.DataFrame:
    """How often the mean lies nearer the first capture than the mode. A case is an experiment in a role."""
    cases = sweeps.drop_duplicates(["experiment", "sweep", "value", "first_role"]).dropna(
        subset="mode_error_s"
    )
    cases = cases.assign(
        n=1,
        n_mean_nearer=cases["mean_error_s"] < cases["mode_error_s"],
        n_mode_nearer=cases["mode_error_s"] < cases["mean_error_s"],
        sweep=pd.Categorical(cases["sweep"], list(SWEEPS)),
    )
    return cases.groupby(["sweep", "value"])[["n", "n_mean_nearer", "n_mode_nearer"]].sum().reset_index()


def likelihood_summary(scores: pd.DataFrame) -> pd.DataFrame:
    """Variants rank by how few trials they find impossible, then by their score on those possible for all."""
    wide = scores.pivot(index="experiment", columns=VARIANT, values="log_likelihood").astype(float)
    variants = pd.MultiIndex.from_tuples(variants_of(scores["first_role"]), names=VARIANT)
    wide = wide.reindex(columns=variants).dropna(how="all")
    # Totals can be compared only over the same experiments.
    complete = wide.dropna(axis="columns") if len(wide) else wide.iloc[:, :0]
    shared = complete[np.isfinite(complete).all(axis="columns")]
    table = pd.DataFrame(index=wide.columns).assign(
        n=wide.count(),
        n_impossible=np.isinf(wide).sum(),
        log_likelihood=complete.sum(),
        n_shared=len(shared),
        log_likelihood_shared=shared.sum(),
    )
    order = [(row.n_impossible, -round(row.log_likelihood_shared, 9)) for row in table.itertuples()]
    ranked = [key for key in order if not np.isnan(key[1])]
    table["rank"] = [
        np.nan if np.isnan(key[1]) else 1 + sum(other < key for other in ranked) for key in order
    ]
    table["note"] = np.select(
        [table["rank"].isna(), table["n_impossible"] > 0],
        ["not every trial could be scored", "cannot produce some observations"],
        "",
    )
    return table.reset_index()


def likelihood_table(scores: pd.DataFrame) -> pd.DataFrame:
    """likelihood.csv: the summary for a fixed N, then that for the ants as they left."""
    as_left = likelihood_summary(scores.assign(log_likelihood=scores["log_likelihood_departures"]))
    return likelihood_summary(scores).join(as_left[["n", "log_likelihood", "rank"]].add_suffix("_departures"))
