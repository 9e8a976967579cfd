"""What the comparison of groups shows. A study without groups gets no claims and no findings."""

from collections.abc import Sequence
from typing import Any

from honeywalk.names import ALL, LEVEL, count
from honeywalk.plots.group_values import QUANTITIES, Values, comparisons, unit_values, units_name
from honeywalk.plots.sources import Sources
from honeywalk.report.claim import Claim
from honeywalk.report.words import MOST_LISTED, duration, listed, number

Row = dict[str, Any]
CAPTURE, PASSAGE = "capture_time", "log_passage_time"


def claims(sources: Sources) -> list[Claim]:
    """A difference that is not found is never rejected: few units can hide a large one."""
    rows = comparisons(sources)
    kinds = {
        "how they walk": [row for row in rows if row["quantity"] != CAPTURE],
        "how soon they find food": [row for row in rows if row["quantity"] == CAPTURE],
    }
    return [_claim(sources, what, own) for what, own in kinds.items() if own]


def _claim(sources: Sources, what: str, rows: Sequence[Row]) -> Claim:
    groups = _groups(rows)
    statement = f"{'The' if len(groups) == 2 else 'Some of the'} groups {listed(groups)} differ in {what}."
    if not (tested := _tested(rows)):
        return Claim(statement, "not settled", f"Nothing could be tested: {_why_untested(rows)}.")
    best = tested[0]
    basis = f"corrected p = {number(best['p_holm'], '.2g')}, from {_sizes(sources, best)}"
    if best["p_holm"] >= LEVEL:
        return Claim(statement, "not settled", f"No difference stands out from chance (at best {basis}).")
    higher, lower = (best["group_a"], best["group_b"])[:: 1 if best["difference"] > 0 else -1]
    than = f"{'longer' if QUANTITIES[best['quantity']].time else 'higher'} in “{higher}” than in “{lower}”"
    return Claim(statement, "supported", f"The {_name(sources, best)} is {than} ({basis}).")


def findings(sources: Sources) -> list[str]:
    if not (rows := comparisons(sources)):
        return []
    values, tested, units = unit_values(sources), _tested(rows), units_name(sources)
    found = [row for row in tested if row["p_holm"] < LEVEL]
    opening = f"The groups {listed(_groups(rows))} are compared with {units} as the units"
    if units == "experiments":
        opening += " (name each trial's colony in experiments.csv if some share one)"
    sentences = [opening + "."]
    if tested:
        sentences[0] += (
            f" Of {count(len(tested), 'test')}, {len(found) or 'none'} show{'s' * (len(found) < 2)} a "
            "difference "
            "after Holm's correction for making so many. A difference that is not shown may still exist: "
            "its interval says how large it could be."
        )
    shown = found[:MOST_LISTED]
    if len(_groups(rows)) == 2:
        times = [row for row in rows if row["quantity"] in (PASSAGE, CAPTURE)]
        shown += [row for row in times if row not in shown and row["difference"] is not None]
    sentences += [_sentence(sources, row, values[row["role"], row["quantity"]]) for row in shown]
    if n_more := sum(row not in shown for row in found):
        sentences.append(f"groups.csv has {n_more} more that differ{'s' * (n_more == 1)}.")
    if untested := [row for row in rows if row["p"] is None]:
        names = (
            listed(dict.fromkeys(f"the {_name(sources, row)}" for row in untested)) if tested else "anything"
        )
        sentences.append(f"There is no test of {names}: {_why_untested(untested)}.")
    pooling = "All other results in this report pool the groups"
    return [*sentences, pooling + (", so they describe a mixture and no one group." if found else ".")]


def _sentence(sources: Sources, row: Row, values: Values) -> str:
    quantity = QUANTITIES[row["quantity"]]

    def show(value: float) -> str:
        if not quantity.time:
            return number(value)
        return "−" * (value < 0) + duration(abs(value), sources.clock)

    means = " and ".join(
        f"{show(quantity.mean(values[row[side]]))} in “{row[side]}”" for side in ("group_a", "group_b")
    )
    gap, low, high = (
        None if row[key] is None else number(quantity.plain(row[key])) if quantity.logged else show(row[key])
        for key in ("difference", "low", "high")
    )
    test = f"95% interval {low} to {high}; corrected p = {number(row['p_holm'], '.2g')}"
    facts = [test if low else "no test", _sizes(sources, row)]
    facts += [part for part in row["note"].split("; ") if part and not part.startswith("no test")]
    kind = "ratio" if quantity.logged else "difference"
    return f"The {_name(sources, row)} is {means}: a {kind} of {gap} ({'; '.join(facts)})."


def _groups(rows: Sequence[Row]) -> list[str]:
    return [f"“{name}”" for name in sorted({row[side] for row in rows for side in ("group_a", "group_b")})]


def _tested(rows: Sequence[Row]) -> list[Row]:
    return sorted((row for row in rows if row["p"] is not None), key=lambda row: row["p"])


def _why_untested(rows: Sequence[Row]) -> str:
    parts = (part for row in rows for part in row["note"].split("; ") if part.startswith("no test: "))
    return "; ".join(list(dict.fromkeys(part.removeprefix("no test: ") for part in parts))[:MOST_LISTED])


def _name(sources: Sources, row: Row) -> str:
    whose = "" if sources.one_role or row["role"] == ALL else f"{row['role']}s' "
    return whose + QUANTITIES[row["quantity"]].name


def _sizes(sources: Sources, row: Row) -> str:
    return f"{row['n_a']:.0f} and {row['n_b']:.0f} {units_name(sources)}"
