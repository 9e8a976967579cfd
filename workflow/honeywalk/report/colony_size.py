"""What a report says about a colony size that was assumed. Where N is known, it says nothing."""

import math
from collections.abc import Iterator

from honeywalk.names import LEVEL, SIZE_LEVEL, count
from honeywalk.plots.sources import Sources
from honeywalk.report.claim import Claim
from honeywalk.report.explanations import CAUSES, choice, estimates, explanation_rows, favoured
from honeywalk.report.sizes import about, assumed_size, plausible_sizes, runs_of, sentence, size_rows
from honeywalk.report.words import listed, number

SEARCHES = {
    "winning_patch": "for the winning patch alone, as in the paper",
    "race": "with all patches racing",
}


def claims(sources: Sources) -> list[Claim]:
    """No N is ever supported, since other explanations can mimic it."""
    sizes = size_rows(sources)
    if not sizes:
        return []
    n_ants, found = assumed_size(sources), []
    rejected = [role for role in sizes if n_ants not in plausible_sizes(sources, role)]
    for roles in filter(None, (rejected, [role for role in sizes if role not in rejected])):
        who = "animal" if sources.one_role else "ant"
        kind = f" ({listed((f'{role}s' for role in roles), 'or')})" * (not sources.one_role)
        reasons = (about(sources, role) + _short_reason(sources, role) for role in roles)
        found.append(
            Claim(
                f"As assumed, {count(n_ants, who)}{kind} searched freely from the start",
                "rejected" if roles is rejected else "not settled",
                " ".join(map(sentence, reasons)),
            )
        )
    if len(rejected) == len(sizes) and (rows := explanation_rows(sources)):
        if name := favoured(rows):
            found.append(
                Claim(f"Of three explanations, the captures favour {CAUSES[name]}", "supported", choice(rows))
            )
        else:
            statement = f"The captures tell apart {listed(CAUSES.values())}"
            found.append(Claim(statement, "not settled", choice(rows)))
    return found


def findings(sources: Sources) -> list[str]:
    sizes = size_rows(sources)
    if not sizes:
        return []
    parts = [_test(sources, role) for role in sizes]
    parts += [estimates(sources), _mode_or_mean(sources), _strategies(sources)]
    return list(filter(None, (" ".join(part) for part in parts)))


def _short_reason(sources: Sources, role: str) -> str:
    rows, plausible = size_rows(sources)[role], plausible_sizes(sources, role)
    trials, largest = count(rows[0]["n"], "trial"), int(rows[-1]["n_ants"])
    if not plausible:
        return f"no N up to {largest} fits the first captures of {trials}"
    more = ", and perhaps more" * (largest in plausible)
    return f"the first captures of {trials} allow {runs_of(plausible)}{more}"


def _test(sources: Sources, role: str) -> Iterator[str]:
    rows, n_ants = size_rows(sources)[role], assumed_size(sources)
    own = next(row for row in rows if row["n_ants"] == n_ants)
    best = max(rows, key=lambda row: row["log_likelihood"])
    verdict = "is not rejected, which does not confirm it" if own["plausible"] == "yes" else "is rejected"
    yield sentence(f"{about(sources, role)}the assumed N = {n_ants} {verdict}")
    if math.isfinite(best["log_likelihood"]):
        lead = number(best["log_likelihood"] - own["log_likelihood"], ".1f")
        rival = (
            "it is the likeliest"
            if best is own
            else f"{runs_of([best['n_ants']])} leads it by {lead} in log-likelihood"
        )
        yield f"Its calibration p is {number(own['calibration_p'], '.2g')}, and {rival}."
    yield sentence(_short_reason(sources, role))
    if own["note"]:
        yield f"The fit {own['note'].replace('; ', ', and ')}."
    if own["plausible"] == "yes" and own["calibration_p"] < LEVEL:
        yield f"Two tests are made, so calibration rejects an N only under {SIZE_LEVEL:g}."


def _mode_or_mean(sources: Sources) -> Iterator[str]:
    rows = sources.records("n_mode_or_mean")
    for search in SEARCHES if sources.has_two_patches else ["race"]:
        parts = []
        for role in sources.roles:
            sizes = plausible_sizes(sources, role)
            own = [r for r in rows if (r["role"], r["search"]) == (role, search) and r["n_ants"] in sizes]
            if own:
                counts = sorted({int(row["n_mean_nearer"]) for row in own})
                span = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
                who = f" for {role}s" * (not sources.one_role)
                parts.append(f"{span} of {count(own[0]['n'], 'trial')}{who} ({runs_of(sizes)})")
        if parts and search == "race" and sources.has_two_patches:
            yield sentence(f"{SEARCHES[search]}, it does so in {listed(parts)}")
        elif parts:
            how = f" {SEARCHES[search]}," * sources.has_two_patches
            yield (
                f"Over the plausible N,{how} the mean lies nearer the first capture than the mode in "
                f"{listed(parts)}."
            )


def _strategies(sources: Sources) -> Iterator[str]:
    """A variant counts at the sizes that are plausible for its first role."""
    plausible = {role: plausible_sizes(sources, role) for role in sources.roles}
    swept = sources.records("sensitivity") if sources.has_two_patches else []
    rows = [row for row in swept if row["n_ants"] in plausible[row["first_role"]]]
    parts = []
    for name, rank in (("the lowest median L2", "rank"), ("the highest likelihood", "likelihood_rank")):
        leaders: dict[str, list[float]] = {}
        for size in sorted({row["n_ants"] for row in rows if row[rank]}):
            own = [row for row in rows if row["n_ants"] == size and row[rank]]
            first = {row["strategy"] for row in own if row[rank] == min(other[rank] for other in own)}
            leaders.setdefault(first.pop().replace("_", " ") if len(first) == 1 else "both", []).append(size)
        if leaders:
            parts.append(
                f"{name} goes to {listed(f'“{who}” at {runs_of(at)}' for who, at in leaders.items())}"
            )
    if parts:
        yield (
            f"Of the strategies over the plausible N, {'; '.join(parts)}. These are rankings, not tests, and "
            "are for ants that leave together and walk freely."
        )
    covered = {row["n_ants"] for row in swept}
    if swept and (beyond := {size for sizes in plausible.values() for size in sizes} - covered):
        yield f"The strategies were not ranked at {runs_of(beyond)}; set assumed_ants to rank them there."
    if parts and any(trial.n_source != "assumed" for trial in sources.trials):
        yield "Each ranking gives its N to all trials, also those whose N is known."
