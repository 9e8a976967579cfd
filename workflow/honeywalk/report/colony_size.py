"""What a report says about a colony size that was assumed. Where N is known, it says nothing."""

import math
from collections.abc import Iterator, Mapping, Sequence

from honeywalk.assessment.captures import (
    ExplanationClaim,
    assumed_size_scores,
    judge_explanations,
    plausible_sizes,
)
from honeywalk.model.study_results import StudyResults
from honeywalk.names import LEVEL, SIZE_LEVEL, count
from honeywalk.tables import Explanation, Sensitivity, SizeScore
from honeywalk.words import colony_sizes, duration, listed, number, p_is, paragraphs, sentence, span

CAUSES = {
    "few_ants": "a different number of searchers",
    "late_ants": "late departures",
    "homing": "a pull to the nest",
}
SEARCHES = {
    "winning_patch": "when only the first-found patch is modelled, as in the paper",
    "race": "when all patches are modelled",
}


def findings(results: StudyResults) -> list[str]:
    if not (sizes := assumed_size_scores(results.n_fit)):
        return []
    plausible = {role: plausible_sizes(sizes.get(role, [])) for role in results.roles}
    parts = [_test_of_size(results, rows) for rows in sizes.values()]
    parts += [_explanations(results), _mode_or_mean(results, plausible), _strategies(results, plausible)]
    return paragraphs(*parts)


def for_role(results: StudyResults, role: str) -> str:
    return "" if results.one_role else f"for {role}s, "


def allowed_sizes(rows: Sequence[SizeScore]) -> str:
    trials, largest, plausible = count(rows[0].n, "trial"), rows[-1].n_ants, plausible_sizes(rows)
    if not plausible:
        return f"no N up to {largest} fits the first captures of {trials}"
    more = ", and perhaps more" if largest in plausible else ""
    return f"the first captures of {trials} are consistent with {colony_sizes(plausible)}{more}"


def units_disagree(p: float, results: StudyResults) -> str:
    return f"the {results.words.units} differ so much that this could be chance ({p_is(p)})"


def choice_of_explanation(claim: ExplanationClaim, results: StudyResults) -> str:
    best = claim.best
    if claim.close:
        close = {row.explanation for row in (best, *claim.close)}
        names = listed(name for key, name in CAUSES.items() if key in close)
        gap = best.log_likelihood - claim.close[-1].log_likelihood
        text = f"{names} fit about equally well (their log-likelihoods are within {gap:.1f})"
    else:
        text = (
            f"the best explanation is {CAUSES[best.explanation]}, whose log-likelihood is higher than the "
            f"next best by {number(claim.lead, '.1f')}"
        )
        if claim.hangs_on_one_unit:
            least = number(best.least_lead, ".1f")
            text += (
                f" (but by as little as {least} with one {results.unit_noun} left out, which is too little "
                "for a verdict)"
            )
        elif best.lead_p >= LEVEL:
            text += f", though {units_disagree(best.lead_p, results)}"
    if misfits := [f"{CAUSES[row.explanation]} (p = {row.calibration_p:.2g})" for row in claim.miscalibrated]:
        text += f", but the calibration test rejects {listed(misfits)}"
    return sentence(text)


def _test_of_size(results: StudyResults, rows: Sequence[SizeScore]) -> Iterator[str]:
    n_ants = results.assumed_trials[0].n_ants
    assumed, best = (
        next(row for row in rows if row.n_ants == n_ants),
        max(rows, key=lambda r: r.log_likelihood),
    )
    kept = assumed.plausible == "yes"
    verdict = "is not rejected, which does not confirm it" if kept else "is rejected"
    yield sentence(f"{for_role(results, assumed.role)}the assumed N = {n_ants} {verdict}")
    if math.isfinite(best.log_likelihood):
        lead = number(best.log_likelihood - assumed.log_likelihood, ".1f")
        rival = f"the log-likelihood of N = {best.n_ants} is higher by {lead}"
        p = number(assumed.calibration_p, ".2g")
        yield (
            f"Its calibration test gives p = {p}, and "
            f"{'no other N fits better' if best is assumed else rival}."
        )
    yield sentence(allowed_sizes(rows))
    if assumed.note:
        yield f"The fit {assumed.note.replace('; ', ', and ')}."
    if kept and assumed.calibration_p < LEVEL:
        yield (
            "Each N is tested twice, by likelihood and by calibration, so the calibration test rejects it "
            f"only if p < {SIZE_LEVEL:g}."
        )


def _explanations(results: StudyResults) -> Iterator[str]:
    if not (claim := judge_explanations(results.n_explanations)):
        return
    yield (
        "Three explanations for the timing of the first captures were fitted. Brackets give 95% intervals; "
        "an N outside its interval is not necessarily rejected."
    )
    rows = [row for row in results.n_explanations if not math.isnan(row.estimate)]
    for role in results.roles:
        if estimates := [_estimate(results, row) for row in rows if row.role == role]:
            yield sentence(f"{for_role(results, role)}the estimates are {'; '.join(estimates)}")
    yield choice_of_explanation(claim, results)


def _estimate(results: StudyResults, row: Explanation) -> str:
    def show(value: float) -> str:
        if math.isnan(value):
            return "beyond the values tried"
        if row.explanation == "late_ants":
            return duration(value, results.clock)
        return number(value, ".2f" if row.explanation == "homing" else ".0f")

    what = {
        "few_ants": "N = {}",
        "late_ants": "one departure every {} on average",
        "homing": f"N = {results.assumed_trials[0].n_ants} with a pull to the nest of {{}} for each corridor",
    }[row.explanation].format(show(row.estimate))
    if row.explanation == "few_ants" and row.low == row.high:
        return f"{what} (with no other N in the interval)"
    return f"{what} ({show(row.low)} to {show(row.high)})"


def _mode_or_mean(results: StudyResults, plausible: Mapping[str, list[int]]) -> Iterator[str]:
    for search in SEARCHES if results.has_two_patches else ["race"]:
        parts = []
        for role, sizes in plausible.items():
            rows = [
                r
                for r in results.n_mode_or_mean
                if (r.role, r.search) == (role, search) and r.n_ants in sizes
            ]
            if rows:
                trials = count(rows[0].n, "trial") + ("" if results.one_role else f" for {role}s")
                parts.append(f"{span(row.n_mean_nearer for row in rows)} of {trials} ({colony_sizes(sizes)})")
        if parts and search == "race" and results.has_two_patches:
            yield sentence(f"{SEARCHES[search]}, that is so in {listed(parts)}")
        elif parts:
            how = f" {SEARCHES[search]}," if results.has_two_patches else ""
            yield (
                f"For the values of N that fit the data,{how} the observed first capture is nearer the "
                f"model's mean than its mode in {listed(parts)}."
            )


def _strategies(results: StudyResults, plausible: Mapping[str, list[int]]) -> Iterator[str]:
    """A variant counts at the sizes that are plausible for its first role."""
    swept = results.rows("sensitivity", Sensitivity) if results.has_two_patches else []
    rows = [row for row in swept if row.n_ants in plausible[row.first_role]]
    rankings = {
        "the lowest median L2": [(row.n_ants, row.rank, row.strategy) for row in rows if row.rank],
        "the highest likelihood": [
            (r.n_ants, r.likelihood_rank, r.strategy) for r in rows if r.likelihood_rank
        ],
    }
    parts = [f"{name} belongs to {_leaders(ranks)}" for name, ranks in rankings.items() if ranks]
    if parts:
        yield (
            f"For the values of N that fit the data, {'; '.join(parts)}. These are rankings, not tests, and "
            f"they assume that the {results.animal}s leave together and walk freely."
        )
    beyond = {size for sizes in plausible.values() for size in sizes} - {row.n_ants for row in swept}
    if swept and beyond:
        yield (
            f"The strategies were not ranked at {colony_sizes(beyond)}; set assumed_ants to rank them there."
        )
    if parts and not results.all_assumed:
        yield "Each ranking uses the same N for all trials, including those whose N is known."


def _leaders(ranks: Sequence[tuple[float, int, str]]) -> str:
    """From (N, rank, strategy): which strategy comes first at which N."""
    leaders: dict[str, list[float]] = {}
    for size in sorted({n_ants for n_ants, _, _ in ranks}):
        best = min(rank for n_ants, rank, _ in ranks if n_ants == size)
        first = {strategy for n_ants, rank, strategy in ranks if (n_ants, rank) == (size, best)}
        leaders.setdefault(first.pop().replace("_", " ") if len(first) == 1 else "both", []).append(size)
    return listed(f"“{who}” at {colony_sizes(sizes)}" for who, sizes in leaders.items())
