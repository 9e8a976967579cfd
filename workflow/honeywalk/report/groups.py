"""What the comparison of groups shows. A study without groups gets no findings."""

import math
from collections.abc import Sequence

from honeywalk.assessment.study import GroupClaim
from honeywalk.compare.quantities import QUANTITIES, Values, unit_values, units_name
from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL, count
from honeywalk.tables import Comparison
from honeywalk.words import MOST_LISTED, duration, listed, number

TIMES = ("log_passage_time", "capture_time", "effort_first_item")


def reason(results: StudyResults, claim: GroupClaim) -> str:
    if not (best := claim.best):
        return f"Nothing could be tested: {_why_untested(claim.comparisons)}."
    p = f"corrected p = {number(best.p_holm, '.2g')}"
    if not best.differs:
        return f"No difference is statistically significant (the smallest {p}, from {_sizes(results, best)})."
    sides = [(best.group_a, best.n_a), (best.group_b, best.n_b)]
    (higher, n_higher), (lower, n_lower) = sides if best.difference > 0 else sides[::-1]
    basis = f"{p}, from {n_higher} and {n_lower} {units_name(results)}"
    than = f"{'longer' if QUANTITIES[best.quantity].time else 'higher'} in “{higher}” than in “{lower}”"
    return f"The {_name(results, best)} is {than} ({basis})."


def findings(results: StudyResults) -> list[str]:
    if not (rows := results.groups):
        return []
    values, units = unit_values(results), units_name(results)
    tested = sorted((row for row in rows if row.tested), key=lambda row: row.p)
    found = [row for row in tested if row.differs]
    opening = f"The groups {listed(group_names(rows))} are compared with {units} as the independent units"
    if units == "experiments":
        opening += (
            "" if results.words.runs else " (name each trial's colony in experiments.csv if some share one)"
        )
    sentences = [opening + "."]
    if tested:
        sentences[0] += (
            f" Of {count(len(tested), 'test')}, {len(found) or 'none'} "
            f"{'shows' if len(found) < 2 else 'show'} a difference after Holm's correction for multiple "
            "tests. A difference that is not significant may still exist: its interval says how large it "
            "could be."
        )
    shown = found[:MOST_LISTED]
    if len(group_names(rows)) == 2:
        shown += [r for r in rows if r.quantity in TIMES and r not in shown and not math.isnan(r.difference)]
    sentences += [_comparison(results, row, values[row.role, row.quantity]) for row in shown]
    if n_more := sum(row not in shown for row in found):
        sentences.append(f"groups.csv has {n_more} more that {'differs' if n_more == 1 else 'differ'}.")
    if untested := [row for row in rows if not row.tested]:
        names = listed(dict.fromkeys(f"the {_name(results, row)}" for row in untested))
        sentences.append(f"There is no test of {names if tested else 'anything'}: {_why_untested(untested)}.")
    pooling = "All other results in this report pool the groups"
    return [
        *sentences,
        pooling + (", so they describe a mixture rather than any one group." if found else "."),
    ]


def group_names(rows: Sequence[Comparison]) -> list[str]:
    return [f"“{name}”" for name in sorted({name for row in rows for name in (row.group_a, row.group_b)})]


def _comparison(results: StudyResults, row: Comparison, values: Values) -> str:
    quantity = QUANTITIES[row.quantity]

    def show(value: float) -> str:
        if quantity.unit:
            return f"{number(value, ',.0f')} {results.words.reworded(quantity.unit)}"
        if not quantity.time:
            return number(value)
        return ("−" if value < 0 else "") + duration(abs(value), results.clock)

    means = " and ".join(
        f"{show(quantity.mean(values[name]))} in “{name}”" for name in (row.group_a, row.group_b)
    )
    gap, low, high = (
        number(quantity.plain(value)) if quantity.logged else show(value)
        for value in (row.difference, row.low, row.high)
    )
    test = f"95% interval {low} to {high}; corrected p = {number(row.p_holm, '.2g')}"
    facts = [test if row.tested else "no test", _sizes(results, row)]
    facts += [part for part in row.note.split("; ") if part and not part.startswith("no test")]
    kind = "ratio" if quantity.logged else "difference"
    return f"The {_name(results, row)} is {means}: a {kind} of {gap} ({'; '.join(facts)})."


def _why_untested(rows: Sequence[Comparison]) -> str:
    parts = (part for row in rows for part in row.note.split("; ") if part.startswith("no test: "))
    return "; ".join(list(dict.fromkeys(part.removeprefix("no test: ") for part in parts))[:MOST_LISTED])


def _name(results: StudyResults, row: Comparison) -> str:
    whose = "" if results.one_role or row.role == ALL else f"{row.role}s' "
    return whose + results.words.reworded(QUANTITIES[row.quantity].name)


def _sizes(results: StudyResults, row: Comparison) -> str:
    return f"{row.n_a} and {row.n_b} {units_name(results)}"
