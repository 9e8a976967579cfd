"""Explains each term just after the part of a page in which it first appears."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass

from honeywalk.model.study_results import StudyResults
from honeywalk.words import capital

# The template's marks. A user's text is escaped, so it cannot hold one.
HERE, FOLD, UNFOLD = "<!--terms-->", "<!--fold-->", "<!--unfold-->"


@dataclass(frozen=True)
class Term:
    name: str
    pattern: str
    meaning: str


TERMS = [
    Term("N", r"\bN\b", "the number of animals searching at once"),
    Term("Capture", r"[Cc]apture(?!_)", "a patch of food is found and taken"),
    Term(
        "p",
        r"\bp [=<≤]|[Cc]orrected p|Holm's p",
        "the probability of a mismatch or difference at least this large arising by chance alone",
    ),
    Term(
        "r, l, b, c",
        r"\b[rlbc] = |r, l, b, c|r l b c|' [rlbc]\b",
        "the chances, in one step, of turning right, turning left, going back and staying put",
    ),
    Term(
        "ρ",
        "ρ",
        "the chance that an animal takes the food, in each step that it stands on it (once for each visit, "
        "in the fitted walk)",
    ),
    Term("80% range", "80% range", "the times between which the model expects 8 trials in 10 to fall"),
    Term(
        "Reference trials",
        "[Rr]eference trial",
        "other trials, whose counts of animals out of the nest stand in for counts of these trials",
    ),
    Term("Mode", r"\b[Mm]odes?\b", "the single most likely time"),
    Term(
        "Log-likelihood",
        "[Ll]ikelihood",
        "a measure of how well a model fits. If it is higher by 3, the data are about 20 times as probable",
    ),
    Term(
        "Calibration",
        r"[Cc]alibrat(?!ion residual|ion\.csv)",
        "a test of whether the observed times, over all trials, are distributed as the model predicts",
    ),
    Term(
        "Strategy",
        "[Ss]trateg|(nest|patch) to patch",
        "what the animals do after the first capture. They carry on (“keep searching”), more come out "
        "(“recruitment”), all restart from the nest (“nest to patch”) or from the food (“patch to patch”), "
        "or only the finder goes on (“finder alone”)",
    ),
    Term(
        "Variant",
        "[Vv]ariant",
        "a version of the paper's model, made of a strategy and a kind of walker for each of the two "
        "searches",
    ),
    Term(
        "L2",
        r"\bL2\b",
        "the paper's distance between a variant's most likely times of the two captures and those observed. "
        "Lower is better",
    ),
    Term("Wilcoxon test", "Wilcoxon", "a test of whether one of two paired values is consistently the lower"),
    Term("Holm's correction", "Holm", "an increase in each p to allow for multiple tests"),
    Term("Kaplan–Meier", "Kaplan", "an estimate that also counts the trials which ended with no capture"),
    Term("Censored", "[Cc]ensor", "known only to be later than the trial's end"),
    Term("Held-out", "[Hh]eld-out", "kept out of the fit, to test it"),
    Term(
        "Bits",
        r"\b[Bb]its\b",
        "a measure of prediction error. Lower is better, and guessing between two equal choices costs 1 bit",
    ),
    Term("Displacement", "[Dd]isplacement", "how far an animal gets in a given time"),
    Term("Cramér's V", "Cramér", "how much one turn depends on the last, from 0 to 1"),
    Term("Snapping", "[Ss]napp", "assigning each filmed position to a junction"),
]


# For a study of single animals. They replace any term of the same name.
RUN_TERMS = [
    Term(
        "The uniform walk",
        "[Uu]niform walk",
        "a random walk that is equally likely to take any corridor, including the one that it came by",
    ),
    Term(
        "The walk with no goal",
        "alks? with no goal|but no goal",
        "a walk that turns, and avoids turning back, as often as these animals do, but knows nothing of the "
        "goal",
    ),
    Term(
        "Percentile",
        "[Pp]ercentile",
        "the share of random walks from the same start that would take more moves than the trial did. "
        "Higher is better",
    ),
    Term("N", r"\bN\b", "the number of animals in a trial, which is one here"),
    Term("Capture", r"[Cc]apture(?!_)", "an arrival at a goal"),
    Term("ρ", "ρ", "the chance that an animal notices the goal, in each step that it stands on it"),
    Term("Mode", r"its mode\b", "the single most likely time"),
    Term("Kaplan–Meier", "Kaplan", "an estimate that also counts the trials which ended short of the goal"),
    Term(
        "Strategy",
        "[Ss]trateg|(start|patch) to patch",
        "what the animal does after its first arrival. It goes back and searches afresh (“start to patch”), "
        "or it searches on from where it is",
    ),
]


def terms_of(results: StudyResults) -> list[Term]:
    walks = [
        Term(capital(walk.name), f"{walk.name.removeprefix('the ')}|walk: {walk.kind}", walk.meaning)
        for walk in results.walks.values()
    ]
    zero = Term("Time zero", "[Tt]ime zero", f"the moment when {results.time_zero}")
    if results.words.runs:
        terms = {term.name: term for term in (*walks, *TERMS, zero, *RUN_TERMS)}
        return list(terms.values())
    if results.one_role:
        return [*walks, *TERMS, zero]
    meaning = "the paper's two kinds of walker, one far-ranging and one that keeps near the nest"
    if "role_split" in results:
        limit_cm = results.settings["scout_distance_mm"] / 10
        meaning = (
            f"a track counts as a scout's if its mean distance from the nest is over {limit_cm:g} cm, and "
            "otherwise as a recruit's"
        )
    return [*walks, Term("Scout, recruit", r"[Ss]cout(?!_)|[Rr]ecruit(?!ment)", meaning), *TERMS, zero]


def explained(page: str, terms: list[Term]) -> str:
    """Each HERE becomes a list of the terms that are new since the last.

    A fold may stay shut, so what is explained inside it is explained again outside.
    """
    parts, unknown, outside, text = [], terms, terms, ""
    for part in re.split(f"({HERE}|{FOLD}|{UNFOLD})", page):
        if part == FOLD:
            outside, waiting, text = unknown, text, ""
        elif part == UNFOLD:
            unknown, text = outside, waiting
        elif part == HERE:
            new = list(_used(text, unknown))
            unknown, text = [term for term in unknown if term not in new], ""
            items = (
                f"<div><dt>{html.escape(t.name)}</dt> <dd>{html.escape(t.meaning)}.</dd></div>" for t in new
            )
            parts.append(f'<dl class="terms">{"".join(items)}</dl>' if new else "")
        else:
            parts.append(part)
            text += " " + " ".join(
                html.unescape(re.sub(r"(?s)<(style|code)>.*?</\1>|<[^>]*>", " ", part)).split()
            )
    return "".join(parts)


def _used(text: str, terms: list[Term]) -> Iterator[Term]:
    """Those in the text, and those that their own meanings need."""
    for _ in range(2):
        text += " ".join(term.meaning for term in terms if re.search(term.pattern, text))
    return (term for term in terms if re.search(term.pattern, text))
