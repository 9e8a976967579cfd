"""What to tell a user who asks for a file that no rule can make."""

import difflib
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from honeywalk.names import FITTED
from honeywalk.pipeline.products import (
    BATCH_FILES,
    EXPERIMENT_FILES,
    FIGURES,
    STUDY_FILES,
    WITHOUT,
    Products,
    study_file_names,
)

MOST_LISTED = 40
# Targets that no rule looks up by name, and that the tables in `products` therefore lack.
_OTHER_FILES = """
report.html explore.html claims.csv summary.json roles.csv tracks/{file}.arrow tracks/{file}.json
experiments/{experiment}/intervals.csv experiments/{experiment}/simulated_tracks.csv
design/map.csv design/map.png design/power.csv design/power.png design/trials_needed.csv
"""
_CONSTRAINT = re.compile(r"\{(\w+),[^{}]*\}")


@dataclass(frozen=True)
class Targets:
    """`outputs` are the rules' patterns of files, and `rules` the names that are targets themselves."""

    results: str
    studies: Mapping[str, Products]
    faulty: Sequence[str]
    outputs: Sequence[str]
    rules: Sequence[str]

    def study_of(self, target: str) -> str | None:
        """Names the target's folder in the results, be it a study or not."""
        first, *_ = self._parts(target)
        return None if first == os.pardir else first

    def is_listed(self, target: str) -> bool:
        study, *rest = self._parts(target)
        return "/".join(rest) in self._files(study, rest[1] if len(rest) > 1 else "")

    def complaint(self, target: str, has_rule: bool) -> str | None:
        """Gives None if the target can be made. `has_rule` says that it fits some rule's pattern."""
        study, *rest = self._parts(target)
        lack = self._lack(study, rest) if study in self.studies else None
        if has_rule and not lack:
            return None
        if study != os.pardir:
            return f"{target}: {lack or self._unknown(study, rest)}"
        # The results' folder may be what is mistyped, or it may have been left out.
        parts = Path(target).parts
        guesses = [_closest(target, self.rules)]
        guesses += [self._mended(parts[i], parts[i + 1 :]) for i in range(len(parts))]
        guess = next(filter(None, guesses), None)
        return f"{target}: there is no such target. {_remedy(guess, self._reports())}"

    def _parts(self, target: str) -> tuple[str, ...]:
        return Path(os.path.relpath(target or os.curdir, self.results)).parts or ("",)

    def _reports(self) -> list[str]:
        return [products.report for products in self.studies.values()] or list(self.rules)

    def _lack(self, study: str, rest: Sequence[str]) -> str | None:
        """Says why this study has no such file, though another might."""
        products = self.studies[study]
        match rest:
            case ["experiments", experiment, *_] if why := products.set_aside.get(experiment):
                return f"experiment {experiment!r} of {study!r} {why}, so it is set aside."
            case ["experiments", experiment, *_] if experiment not in products.experiments:
                remedy = _remedy(self._mended(study, rest), list(products.experiments))
                return f"study {study!r} has no experiment {experiment!r}. {remedy}"
            case ["experiments", experiment, file]:
                for need, files in EXPERIMENT_FILES.items():
                    if experiment not in products.having[need] and _is_among(file, files.values()):
                        return f"experiment {experiment!r} of {study!r} {WITHOUT[need]}"
            case ["figures", file] if sources := FIGURES.get(Path(file).stem):
                if not products.files(sources[:1]):
                    drawn = ", ".join(products.figures("png"))
                    return f"study {study!r} has nothing to draw there. Its figures are {drawn}."
            case ["tracks", file] if Path(file).stem not in products.track_files:
                return self._unknown(study, rest)
            case [file]:
                # Files that need food are left to their rules, since the design uses some without any.
                for need in ("tracks", "truth"):
                    stems = [Path(name).stem for name in study_file_names(need, products.saved_walks)]
                    if not products.having[need] and Path(file).stem in stems:
                        return f"study {study!r} {WITHOUT[need]}"
        return None

    def _unknown(self, study: str, rest: Sequence[str]) -> str:
        guess = self._mended(study, rest)
        if study not in (*self.studies, "theory"):
            return f"there is no study {study!r}. {_remedy(guess, self._reports())}"
        folder = "/".join(rest[:-1])
        files = self._files(study, rest[1] if len(rest) > 1 else "")
        beside = [Path(file).name for file in files if file.rpartition("/")[0] == folder]
        return f"no rule makes this file. {_remedy(guess, beside or self._reports())}"

    def _mended(self, study: str, rest: Sequence[str]) -> str | None:
        """Finds the nearest real target, mending the study, then the experiment, then the file."""
        found, rest = _closest(study, [*self.studies, *self.faulty, "theory"]), list(rest)
        if found is None:
            return None
        if not rest:
            return "theory" if found == "theory" else f"{self.results}/{found}/report.html"
        if found in self.faulty:
            return "/".join([self.results, found, *rest])
        experiment = None
        if found in self.studies and len(rest) > 1:
            experiment = _closest(rest[-2] if len(rest) > 2 else rest[-1], self.studies[found].experiments)
            if _closest(rest[0], ["experiments"]):
                if experiment is None:
                    return None
                rest = ["experiments", experiment, *(rest[2:][-1:] or ["ffpt.png"])]
            elif rest[0] in self.studies[found].experiments:
                experiment, rest = rest[0], ["experiments", *rest]
        files = self._files(found, experiment or "")
        # The name counts first, or a long shared folder would make any two files look alike.
        folder = "/".join(rest[:-1])
        beside = [file for file in files if file.rpartition("/")[0] == folder]
        stem = Path(rest[-1]).stem
        for choice, cutoff in ((beside, 1), (files, 1), (beside, 0.6), (files, 0.6)):
            if near := _closest(stem, [Path(file).stem for file in choice], cutoff):
                alike = [file for file in choice if Path(file).stem == near]
                return f"{self.results}/{found}/{_closest('/'.join(rest), alike, 0)}"
        return None

    def _files(self, study: str, experiment: str) -> list[str]:
        """Lists a study's targets, with those of one experiment, relative to its folder."""
        products = self.studies.get(study)
        start = f"{self.results}/{'{study}' if products else study}/"
        files = [_CONSTRAINT.sub(r"{\1}", output) for output in self.outputs]
        files = [file.removeprefix(start) for file in files if file.startswith(start)]
        if products:
            known = {
                "{experiment}": [experiment] if experiment in products.experiments else [],
                "{batch}": list(products.batches),
                "{file}": list(products.track_files),
            }
            for wildcard, values in known.items():
                filled = [
                    file.replace(wildcard, value) for file in files if wildcard in file for value in values
                ]
                files = [file for file in files if wildcard not in file] + filled
            files = [file for file in files if not self._lack(study, file.split("/"))]
        return [file for file in files if "{" not in file]


def output_patterns(results: str, walks: Sequence[str] = (FITTED,)) -> list[str]:
    """Lists the files that the rules can make for a study, with their wildcards."""
    by_experiment = [file for files in EXPERIMENT_FILES.values() for file in files.values()]
    files = [file for need in STUDY_FILES for file in study_file_names(need, walks)]
    files += [f"experiments/{{experiment}}/{file}" for file in by_experiment]
    files += [f"batches/{{batch}}/{file}" for file in sorted(BATCH_FILES)]
    files += [f"figures/{name}.png" for name in (*FIGURES, "spreading")]
    files += _OTHER_FILES.split()
    files += [file.replace(".png", ".pdf") for file in files if file.endswith(".png")]
    return [f"{results}/{{study}}/{file}" for file in files]


def _is_among(file: str, files: Iterable[str]) -> bool:
    """A figure is listed by its PNG alone."""
    return file.replace(".pdf", ".png") in files


def _closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    known = list(known)
    folded = {choice.casefold(): choice for choice in known}
    close = difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=cutoff)
    return name if name in known else folded[close[0]] if close else None


def _remedy(guess: str | None, choices: Sequence[str]) -> str:
    if guess:
        return f"Did you mean {guess}?"
    listed = choices if len(choices) <= MOST_LISTED else [*choices[:MOST_LISTED], "..."]
    return f"Use one of: {', '.join(listed)}."
