"""A study's report: one page that needs no other file."""

import base64
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from jinja2 import Environment, PackageLoader, StrictUndefined

from honeywalk import __version__
from honeywalk.assessment.study import Assessment
from honeywalk.names import count
from honeywalk.report import colony_size, forecast, groups, phases, runs
from honeywalk.report.advice import next_steps
from honeywalk.report.captions import captions_for
from honeywalk.report.captures import first_capture_findings, variant_findings
from honeywalk.report.chart import chance_chart, chart
from honeywalk.report.claims import claim_rows
from honeywalk.report.methods import assumptions, methods
from honeywalk.report.movement import fitted_findings, turning_findings
from honeywalk.report.opening import trust, when
from honeywalk.report.sensitivity import untested
from honeywalk.report.tables import tables
from honeywalk.report.terms import explained, terms_of
from honeywalk.results import read_entries
from honeywalk.words import listed

# The figures that can be drawn without turning probabilities.
OBSERVED_FIGURES: tuple[str, ...] = ("maze", "forecast", "tracks", "roles", "walks", "preferences", "groups")
OBSERVED_FIGURES += ("ants_out", "items_taken", "effort", "occupancy", "chance", "learning")
CSS_PIXELS_PER_METRE = 96 / 0.0254


@dataclass(frozen=True)
class Picture:
    """`width_px` is the printed width, below which its smallest words cannot be read."""

    source: str
    width_px: int

    @classmethod
    def read(cls, path: str) -> Self:
        png = Path(path).read_bytes()
        pixels, per_metre = (int.from_bytes(png[png.index(chunk) + 4 :][:4]) for chunk in (b"IHDR", b"pHYs"))
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        return cls(source, round(pixels / per_metre * CSS_PIXELS_PER_METRE))


def findings(assessment: Assessment) -> dict[str, list[str]]:
    """Paragraphs, by the section of the page that they belong to."""
    results = assessment.results
    exploration = None if results.words.runs else phases.exploration_finding(results)
    return {
        "chance": runs.chance_findings(results),
        "learning": runs.learning_findings(results),
        "forecast": forecast.findings(assessment),
        "walk": [*turning_findings(results), *filter(None, [exploration])],
        "phases": phases.findings(results),
        "captures": first_capture_findings(assessment),
        "variants": variant_findings(results),
        "size": colony_size.findings(results),
        "groups": groups.findings(results),
        "fitted": fitted_findings(results),
    }


def questions(assessment: Assessment) -> list[tuple[str, str, list[str]]]:
    """For a study of single animals, the id of each opening question, the question and its answer."""
    if not (words := assessment.results.words).runs:
        return []
    return [
        ("chance", f"Do the {words.animals} beat chance?", runs.chance_answer(assessment)),
        ("learning", "Do they learn?", runs.learning_answer(assessment)),
        ("groups", "Do groups differ?", runs.groups_answer(assessment)),
    ]


def render(assessment: Assessment, main_doubt: str = "") -> str:
    sources = assessment.results
    loader = PackageLoader("honeywalk.report")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    settings, qualities = sources.settings, read_entries(sources.paths.get("qualities", []))
    captions = captions_for(sources.one_role, sources.has_two_patches, sources.clock.in_moves, sources.words)
    overlays = zip(qualities, sources.paths.get("quality_pictures", []), strict=False)
    rejected, verdict = trust(assessment)
    claims, papers = claim_rows(assessment), {claim.id for claim in assessment.paper_claims}
    papers -= {claim.id for claim in assessment.forecast_size_claims}
    papers |= assessment.unused_claims
    environment.globals.update(
        words=sources.words,
        study=sources,
        settings=settings,
        captions=captions,
        caveats=sources.caveats(),
        tables=tables(sources),
        figures={
            name: Picture.read(sources.paths[f"{name}_figure"][0])
            for name in (captions if sources.walk.usable else OBSERVED_FIGURES)
            if f"{name}_figure" in sources
        },
    )
    page = environment.get_template("report.html").render(
        title=settings.get("title") or settings["name"],
        version=__version__,
        count=count,
        questions=questions(assessment),
        chance_chart=chance_chart(sources),
        when=when(assessment),
        rejected=rejected,
        trust=verdict,
        next_steps=next_steps(assessment, main_doubt),
        chart=chart(assessment),
        claims=[row for row in claims if row.id not in papers],
        paper_claims=[row for row in claims if row.id in papers],
        forecast_caveats=sources.caveats(assessment.assumes_n, about_walk=False),
        n_is_forecast=assessment.assumes_n,
        findings=findings(assessment),
        untested=" ".join(untested(sources)),
        assumptions=list(assumptions(sources)),
        warnings=[line for lines in sources.jsons("warnings") for line in lines],
        overlays={quality["experiment"]: Picture.read(path) for quality, path in overlays},
        n_tracked=len(qualities),
        reading_notes=list(reading_notes(qualities)),
        methods=methods(assessment),
    )
    return explained(page, terms_of(sources))


def reading_notes(qualities: Sequence[dict[str, Any]]) -> Iterator[str]:
    """Each note once, with the files that it is about."""
    paths: dict[str, dict[str, None]] = defaultdict(dict)
    for file in (file for quality in qualities for file in quality["files"]):
        for note in file["notes"]:
            paths[note][file["path"]] = None
    return (f"{listed(files)}: {note}" for note, files in paths.items())
