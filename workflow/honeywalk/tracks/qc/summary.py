"""Summarises a study's doubts as rows of doubts.csv and as one line for each kind, and gathers warnings.

The Snakefile imports this module, so it must not import numpy or pandas.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from honeywalk.names import ROLES, TURNS
from honeywalk.study.types import Experiment
from honeywalk.tracks.qc.doubt import KINDS, Doubt

COLUMNS = [
    "experiment",
    "kind",
    "ant",
    "start_s",
    "end_s",
    "n_samples",
    "remedy",
    "sign",
    "n_cases",
    "mended",
]
# Mending these takes a track out of N.
FALSE_ANIMALS = ("speck", "stuck", "hand")
# Tracks end early if they stop before this share of the trial, or this many steps before a capture.
EARLY = 0.8
LATE_STEPS = 2

Counts = Sequence[Sequence[float]]

FEWEST_GATHERED = 3
MOST_NAMED = 4
# What differs between two warnings of one kind: quoted names, paths and numbers.
_PARTICULAR = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\S*[/\\]\S*|\S*\d\S*""")
_PLACE = re.compile(r"experiment ('[^']*')|^(.+?): ")


@dataclass(frozen=True)
class Screening:
    """What the checks found in one experiment. Counts of r, l, b, c have a row for each role.

    `effects` are what mending each kind adds to `counts`, or has added. `last_s` is the time of the last
    sample, and `n_cut_off` tracks are still away from the nest then.
    """

    doubts: list[Doubt] = field(default_factory=list)
    counts: Counts = ((0, 0, 0, 0), (0, 0, 0, 0))
    effects: Mapping[str, Counts] = field(default_factory=dict)
    last_s: float = math.nan
    n_cut_off: int = 0

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        return replace(cls(**fields), doubts=[Doubt(**doubt) for doubt in fields.get("doubts", [])])


@dataclass(frozen=True)
class Screened:
    """An experiment's screening, with the time of its first capture and its N if that was counted there."""

    experiment: Experiment
    screening: Screening
    step_s: float
    capture_s: float | None = None
    n_ants: int | None = None
    # False where the effects of mending were left for the run to measure.
    measured: bool = True

    @property
    def doubts(self) -> list[Doubt]:
        found = [*self.screening.doubts, *self._early_end()]
        # These follow from a bump, and their own remedies would make matters worse.
        if any(doubt.kind == "bumped" and not doubt.mended for doubt in found):
            found = [doubt for doubt in found if doubt.kind not in ("skips", "data_gone")]
        # A shorter step would only hide these causes of skips.
        if {doubt.kind for doubt in found} & {"frame_rate", "bent", "shifted"}:
            found = [doubt for doubt in found if doubt.kind != "skips"]
        # Noise is measured from the corridors, so it is overestimated when the picture is misplaced.
        if {doubt.kind for doubt in found} & {"bent", "shifted"}:
            found = [doubt for doubt in found if doubt.kind != "flicker" or doubt.mended]
        if {doubt.kind for doubt in found} & {"shifted", "nest_place"}:
            found = [doubt for doubt in found if doubt.kind != "nest_radius"]
        return found

    def _early_end(self) -> Iterator[Doubt]:
        experiment, last_s = self.experiment, self.screening.last_s
        kinds = {doubt.kind for doubt in self.screening.doubts if not doubt.mended}
        closes_s = math.inf if experiment.tracks_to_s is None else experiment.tracks_to_s
        captures_s = [patch.capture_s for patch in experiment.patches if patch.capture_s is not None]
        late_s = [time_s for time_s in captures_s if last_s + LATE_STEPS * self.step_s < time_s <= closes_s]
        end_s = min(experiment.start_s + (experiment.duration_s or math.nan), closes_s)
        # A lone animal's trial may well be stopped once it has found the food.
        found_s = max([*captures_s, -math.inf if self.capture_s is None else self.capture_s])
        found_at_end = found_s > experiment.start_s + EARLY * (last_s - experiment.start_s)
        cut_off = self.screening.n_cut_off > (1 if found_at_end else 0)
        if kinds & {"frame_rate", "video_parts"}:
            return
        if late_s:
            end_s, sign = (
                max(late_s),
                f"The tracks end at {last_s:g} s, before the capture at {min(late_s):g} s.",
            )
            otherwise = (
                f"If there are no more, set the column tracks_to_s to {math.ceil(last_s + 1e-6)}, and give "
                "n_ants."
            )
        elif cut_off and last_s - experiment.start_s < EARLY * (end_s - experiment.start_s):
            sign = (
                f"The tracks stop at {last_s:g} s with animals still out, but the trial lasts until "
                f"{end_s:g} s."
            )
            otherwise = f"If it did end then, set duration_s to {math.ceil(last_s - experiment.start_s)}."
        else:
            return
        if "skips" in kinds and end_s > 2 * last_s > 0:
            remedy = (
                f"Set tracks.fps to the rate at which the video was filmed: at most 1/{end_s / last_s:.2g} "
                "of this one."
            )
            yield Doubt("frame_rate", f"{sign} The animals also skip junctions.", remedy, "", last_s, end_s)
        else:
            remedy = f"Add the rest of the video's tracks, or correct tracks.fps. {otherwise}"
            yield Doubt("ends_early", sign, remedy, "", last_s, end_s, weight=end_s - last_s)


def said_as_doubts(files: Sequence[Mapping[str, Any]]) -> set[str]:
    """The readers' warnings that are also recorded as doubts, and so need not be shown twice."""
    return {doubt["warning"] for file in files for doubt in file.get("doubts", [])}


def doubt_rows(study: Sequence[Screened]) -> list[list[Any]]:
    return [
        [screened.experiment.name, *(getattr(doubt, name) for name in COLUMNS[1:])]
        for screened in study
        for doubt in screened.doubts
    ]


def warnings_of(study: Sequence[Screened], others: Sequence[str]) -> list[str]:
    """A line for each kind of doubt, then the other warnings, also gathered by kind."""
    return [*(line for _, line in weighed_lines(study)), *gathered(others)]


def weighed_lines(study: Sequence[Screened], without: Sequence[str] = ()) -> list[tuple[float, str]]:
    """One line for each kind of doubt, with a weight that says how much it matters.

    The weight is how far mending would move r, l, b or c. It is 1 if N would move too, or if the effect is
    unknown. The kinds in `without` are left out.
    """
    by_kind: dict[tuple[str, bool], list[tuple[Screened, Doubt]]] = defaultdict(list)
    for screened in study:
        for doubt in screened.doubts:
            by_kind[doubt.kind, doubt.mended].append((screened, doubt))
    order = sorted(by_kind, key=lambda key: (key[1], list(KINDS).index(key[0])))
    return [_line(by_kind[key], study) for key in order if key[0] not in without]


def _line(cases: list[tuple[Screened, Doubt]], study: Sequence[Screened]) -> tuple[float, str]:
    names = list(dict.fromkeys(screened.experiment.name for screened, _ in cases))
    screened, worst = max(cases, key=lambda case: (case[1].weight, bool(case[1].ant), case[1].n_samples))
    where = f"experiment {names[0]}" if len(names) == 1 else f"{len(names)} experiments ({some_of(names)})"
    n_cases = sum(doubt.n_cases for _, doubt in cases)
    example = [f"experiment {screened.experiment.name}"] if len(names) > 1 else []
    if worst.ant:
        example.append(f"track {worst.ant!r} at {worst.start_s:g} s")
        if n_cases > 1:
            where += f", {n_cases:,} times"
    sign = worst.sign.removesuffix(".") + (f" ({', '.join(example)})." if example else ".")
    remedy = "It has been mended, and is listed in doubts.csv." if worst.mended else worst.remedy
    size, effect = _effect(worst, study)
    sentences = [f"{KINDS[worst.kind]}, in {where}: {sign[0].lower()}{sign[1:]}", effect, remedy]
    return 0 if worst.mended else size, " ".join(filter(None, sentences))


def _effect(doubt: Doubt, study: Sequence[Screened]) -> tuple[float, str]:
    """How far mending moves the pooled r, l, b, c, and any experiment's N."""
    effects = [
        screened.screening.effects[doubt.kind]
        for screened in study
        if doubt.kind in screened.screening.effects
    ]
    if doubt.kind == "nest_radius":
        return 0, "This moves neither r, l, b, c nor N, only the times of departure."
    if not all(screened.measured for screened in study):
        return 1, ""
    if not effects:
        silent = doubt.mended or doubt.kind == "skips"
        return 1, "" if silent else "How far this moves r, l, b, c and N cannot be told."
    way, changes = -1 if doubt.mended else 1, []
    one_role = not any(sum(screened.screening.counts[1]) for screened in study)
    for row, role in enumerate(ROLES):
        now = [sum(screened.screening.counts[row][turn] for screened in study) for turn in range(len(TURNS))]
        other = [max(n + way * sum(effect[row][turn] for effect in effects), 0) for turn, n in enumerate(now)]
        if sum(now) and sum(other):
            pairs = [(a / sum(now), b / sum(other))[::way] for a, b in zip(now, other, strict=True)]
            whose = "" if one_role else f"the {role}s' "
            changes += [
                (abs(a - b), f"{whose}{turn} from {a:.3f} to {b:.3f}")
                for turn, (a, b) in zip(TURNS, pairs, strict=True)
            ]
    size, which = max(changes, default=(0, ""))
    turning = f"by up to {size:.3f} ({which})" if size >= 0.0005 else "by under 0.001"
    verb = "moved" if doubt.mended else "would move"
    if doubt.kind == "bumped":
        # Tracks that leave the maze or leap are cut, and how that changes N is not measured.
        return size, f"Mending {verb} r, l, b, c {turning}."
    on_n = _effect_on_n(doubt, study)
    return 1 if on_n else size, f"Mending {verb} r, l, b, c {turning}, and N {on_n or 'not at all'}."


def _effect_on_n(doubt: Doubt, study: Sequence[Screened]) -> str:
    sizes = []
    for screened in study if doubt.kind in (*FALSE_ANIMALS, "reused_id") else ():
        if screened.n_ants is not None and screened.capture_s is not None:
            n = sum(
                d.kind == doubt.kind and d.start_s <= screened.capture_s <= d.end_s
                for d in screened.screening.doubts
            )
            n_with = screened.n_ants + n if doubt.mended else screened.n_ants
            how = f"from {n_with} to {n_with - n}" if doubt.kind in FALSE_ANIMALS else f"by at most {n}"
            sizes.append((n, f"{how} in experiment {screened.experiment.name}"))
    n, how = max(sizes, default=(0, ""))
    return how if n else ""


def gathered(warnings: Iterable[str]) -> list[str]:
    """Gathers warnings of one kind into one line, since nobody reads the same warning for fifty trials."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for warning in dict.fromkeys(warnings):
        place, _, rest = warning.partition(": ")
        kinds[_PARTICULAR.sub("#", rest if rest and re.search(r"[/\\]", place) else warning)].append(warning)
    lines = []
    for first, *others in kinds.values():
        if len(others) + 1 < FEWEST_GATHERED:
            lines += [first, *others]
        else:
            places = [found[1] or found[2] for other in others if (found := _PLACE.search(other))]
            where = f" ({some_of(list(dict.fromkeys(places)), '; ')})" if places else ""
            lines.append(f"{first} There are {len(others):,} more like this{where}.")
    return lines


def some_of(names: Sequence[str], separator: str = ", ") -> str:
    """Lists the first few names, with an ellipsis if there are more."""
    if len(names) > MOST_NAMED:
        names = [*names[:MOST_NAMED], "..."]
    return separator.join(names)
