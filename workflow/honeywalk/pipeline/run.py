"""What a run says when it starts and ends. The Snakefile's `onstart`, `onsuccess` and `onerror` call it."""

import atexit
import json
import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path

from honeywalk.cli.text import command, say
from honeywalk.names import FITTED
from honeywalk.pipeline.logs import GATHERING, is_compact
from honeywalk.pipeline.plan import Plan
from honeywalk.pipeline.products import Products
from honeywalk.pipeline.progress import filter_stderr
from honeywalk.pipeline.staleness import is_stale, mark_current, modified_ns

# Set by `make` to a file's name. The run is saved there, and `make` says the closing words.
SAVE_RUN = "HONEYWALK_SAVE_RUN"


@dataclass
class Run:
    """What the rules have learnt of a run while Snakemake planned it.

    `outputs` has the first output of each job that the targets need, with its date before the run, or None if
    it did not exist. `refused` names the faulty studies that the targets need.
    """

    plan: Plan
    outputs: dict[str, int | None] = field(default_factory=dict)
    refused: list[str] = field(default_factory=list)
    theory_files: list[str] = field(default_factory=list)
    started: bool = False
    under_make: bool = False

    @property
    def results(self) -> str:
        return Path(self.plan["settings"]["results_dir"]).as_posix()

    @cached_property
    def studies(self) -> dict[str, Products]:
        return {name: Products(f"{self.results}/{name}", plan) for name, plan in self.plan["studies"].items()}

    @property
    def saved_walks(self) -> list[str]:
        """The kinds of walk that any study fits to its visits."""
        return sorted({FITTED}.union(*(products.saved_walks for products in self.studies.values())))

    @cached_property
    def priorities(self) -> dict[str, int]:
        """Observed tracks come first, then other observations, then simulations. All are above 0."""
        studies = self.studies
        names = sorted(studies, key=lambda name: (studies[name].simulated, not studies[name].tracked))
        return {name: len(names) - place for place, name in enumerate(names)}

    def announce(self) -> None:
        """Name what is left out. This comes when the Snakefile is read, so a dry run says it too."""
        for warning in self.plan["warnings"]:
            say(f"Warning: {warning}", sys.stderr)
        for name in self.plan["faults"]:
            check = command("honeywalk", "check", Path(self.plan["settings"]["data_dir"], name))
            say(f"Warning: study {name!r} has problems and is left out. To see them: {check}", sys.stderr)
        # The variable is removed because a job on a cluster reads the Snakefile too.
        if path := os.environ.pop(SAVE_RUN, None):
            self.under_make = True
            atexit.register(self._save, Path(path))

    def note_output(self, path: str) -> None:
        if path not in self.outputs:
            self.outputs[path] = modified_ns(path)

    def start(self) -> None:
        self.started = True
        os.environ[GATHERING] = "yes"
        if is_compact() and not self.under_make:
            filter_stderr()

    def end(self, succeeded: bool) -> None:
        if not self.under_make:
            self.say_closing_words(succeeded)

    def say_closing_words(self, succeeded: bool) -> None:
        """Print the warnings of the studies that were worked on, then the reports, then the faults."""
        reports: list[str] = []
        for name in self.priorities:
            products = self.studies[name]
            outputs = [path for path in self.outputs if path.startswith(f"{products.folder}/")]
            if not outputs:
                continue
            worked_on = any(map(self._was_written, outputs))
            # With `--until`, a run can succeed and yet stop short of the report.
            if self._is_done(products.report, succeeded and not worked_on):
                mark_current(products)
            main_warning = None
            if not is_stale(products):
                main_warning = json.loads(Path(products.summary).read_bytes())["main_warning"]
                reports += _current_report(products, main_warning)
            elif not succeeded and any(modified_ns(path) is None for path in outputs):
                reports.append(
                    f"  None for {name}, which did not finish. Its logs are in {products.folder}/logs."
                )
            else:
                state = "may be out of date" if Path(products.report).exists() else "has not been made"
                remedy = command("snakemake", "--cores", 8, products.report)
                reports.append(f"  That of {name} {state}. For it, run: {remedy}")
            if worked_on:
                for warning in _warnings(products):
                    if warning != main_warning:
                        say(f"Warning ({name}): {warning}", sys.stderr)
        if reports:
            say("\n".join(["\nReports:", *reports]), sys.stderr)
        if self._is_done(f"{self.results}/theory/figures/cells.png", succeeded):
            say(f"The theory's figures are in {self.results}/theory/figures.", sys.stderr)
        if self.refused:
            say(self.problems(self.refused), sys.stderr)

    def problems(self, studies: Iterable[str]) -> str:
        faults = self.plan["faults"]
        return "".join(
            f"\nStudy {name!r} was not run. Please mend this first:\n\n{faults[name]}\n"
            for name in sorted(set(studies))
        )

    def _was_written(self, path: str) -> bool:
        return modified_ns(path) not in (None, self.outputs[path])

    def _is_done(self, path: str, succeeded: bool) -> bool:
        return path in self.outputs and (self._was_written(path) or (succeeded and Path(path).exists()))

    def _save(self, path: Path) -> None:
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        path.write_text(json.dumps(values), encoding="utf-8")


def _current_report(products: Products, main_warning: str | None) -> Iterator[str]:
    yield f"  {products.report} (simulated data)" if products.simulated else f"  {products.report}"
    yield f"    Main warning: {main_warning}" if main_warning else "    No warning."


def _warnings(products: Products) -> list[str]:
    """They are read from the jobs' own files, since a run may stop short of `warnings.json`."""
    from honeywalk.model.troubles import Troubles

    return Troubles.read(
        products.files(["qualities", "trials", "rho", "view_edge"]), products.doubted()
    ).lines
