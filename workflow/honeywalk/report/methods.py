"""What a study's findings rest on: a table of its assumptions, and a paragraph of methods for a paper."""

from collections.abc import Iterator

from honeywalk import __version__
from honeywalk.assessment.study import Assessment
from honeywalk.compare.quantities import units_name
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walk_model import WalkModel
from honeywalk.model.walks.paper import COUNTED_AT
from honeywalk.names import DECISIVE, EXPLORATION, LEVEL, count, switched_on, walk_labels
from honeywalk.report import forecast, runs
from honeywalk.report.tables import with_interval
from honeywalk.words import listed, number, span

# For each way of snapping: what was done to the positions, its short name, and why `auto` chooses it.
SNAPPING = {
    "nearest": (
        "assigned to the nearest junction",
        "to the nearest junction",
        "chosen automatically, since it suits the maze's shape",
    ),
    "corridors": (
        "matched to a connected path along the corridors",
        "along the corridors",
        "chosen automatically, since the nearest junction can be the wrong one in this maze",
    ),
    "given": ("given as visits to junctions", "none: the visits were scored", "given"),
}
SIZE_SOURCES = {
    "estimated": "counted in the tracks at the first capture",
    "given": "given",
    "assumed": "assumed",
}


def assumptions(results: StudyResults) -> Iterator[tuple[str, str, str]]:
    """Each quantity that the findings rest on, with its value and where that came from."""
    settings, arrivals = results.settings, results.arrivals
    # As in the tables, only a walk that is not the default is named.
    shown = results.fallback_walk if results.words.runs else results.walk
    walk = shown.name.removeprefix("the ") if walk_labels(settings) or results.words.runs else "walk"
    for role, value, source in shown.parameters():
        whose = f"The {walk}" if results.one_role else f"{role.capitalize()}s' {walk}"
        yield whose, value, source
    if any(arrivals) and not results.words.runs:
        which = f"{sum(arrivals)} of {count(len(arrivals), 'patch', 'patches')}"
        yield "Capture probability ρ", "1", f"arrivals in the tracks, for {which}"
    if rho := results.rho_in_use:
        source = rho.source
        if source == "estimated":
            source += f": {rho.n_collected:,} of {count(rho.n_interactions or 0, 'interaction')}"
        value = with_interval(rho.rho, rho.rho_low, rho.rho_high, lambda chance: number(chance, ".3f"))
        yield "ρ for the other patches" if any(arrivals) else "Capture probability ρ", value, source
    for source, sizes in _sizes_by_source(results):
        yield (
            "Animals in a trial" if results.words.runs else "Colony size N",
            span(sizes),
            f"{source} in {count(len(sizes), 'experiment')}",
        )
    yield from forecast.assumptions(results)
    why = "the visits have no times" if results.clock.in_moves else "a setting"
    yield "Time step", results.clock.step(settings["time_step_s"]), why
    for snapping in _snappings(results):
        _, how, why = SNAPPING[snapping]
        if snapping == "corridors" and (entry_mm := settings.get("arm_entry_mm")):
            how, why = f"{how}, with an arm entered from {entry_mm:g} mm on", "a setting"
        yield "Snapping", how, why if snapping == "given" or settings["snapping"] == "auto" else "a setting"
    if results.quality and results.walk.usable:
        yield "Steps counted at", COUNTED_AT[settings["turns_at"]], "a setting"
    if results.quality:
        yield "Cleaning of tracks", ", ".join(_cleaning(results)) or "none, as in the paper", "a setting"


def methods(assessment: Assessment) -> str:
    results = assessment.results
    sentences = [_data(results), *_tracks(results), *_shown_walk(assessment).methods()]
    sentences += [*runs.methods(results), *forecast.methods(assessment)]
    if assessment.role and not results.words.runs:
        sentences += [*_passage(results), *_comparison(results)]
    if any(row.tested for row in results.groups):
        sentences.append(
            f"Groups were compared with {units_name(results)} as the independent units, and p values were "
            "corrected by Holm's method."
        )
    return " ".join(sentences)


def _shown_walk(assessment: Assessment) -> WalkModel:
    """A page about single animals leaves out the tables that follow the setting `walk`."""
    return assessment.forecast_walk if assessment.results.words.runs else assessment.walk


def _sizes_by_source(results: StudyResults) -> Iterator[tuple[str, list[int]]]:
    for source in SIZE_SOURCES:
        if sizes := [trial.n_ants for trial in results.trials if trial.n_source == source]:
            yield source, sizes


def _snappings(results: StudyResults) -> list[str]:
    return list(dict.fromkeys(row.snapping for row in results.quality if row.snapping))


def _cleaning(results: StudyResults) -> list[str]:
    return [f"{key} = {value}" for key, value in switched_on(results.settings["cleaning"])]


def _data(results: StudyResults) -> str:
    settings, arena = results.settings, results.maze.arena
    trials = count(len(settings["experiments"]), "simulated trial" if results.simulated else "trial")
    return (
        f"We analysed {trials} in a maze of {count(arena.n_junctions, 'junction')} and "
        f"{count(len(arena.corridors), 'corridor')} with honeywalk {__version__} (random seed "
        f"{settings['seed']}), which follows Marris, Fernández-López, Bartumeus and Giuggioli "
        "(arXiv:2411.03290)."
    )


def _tracks(results: StudyResults) -> Iterator[str]:
    if not results.quality:
        return
    how = listed((SNAPPING[snapping][0] for snapping in _snappings(results)), "or")
    tracks, cleaning = (
        count(sum(row.n_tracks for row in results.quality), "track"),
        listed(_cleaning(results)),
    )
    cleaned = f"after cleaning with {cleaning}" if cleaning else "without cleaning"
    yield f"The positions of {tracks} were {how}, {cleaned}."
    if results.settings.get("estimate_from") == EXPLORATION:
        what, end = "Walks" if results.one_role else "Walks and roles", results.words.first_capture
        yield f"{what} were estimated from the tracks up to each trial's {end}, if any."
    if not results.one_role:
        yield (
            "A track was classed as a scout's if its mean distance to the nest exceeded "
            f"{results.settings['scout_distance_mm'] / 10:g} cm, and otherwise as a recruit's."
        )


def _passage(results: StudyResults) -> Iterator[str]:
    described = (
        f"{span(sizes)}, {SIZE_SOURCES[source]} in {count(len(sizes), 'trial')}"
        for source, sizes in _sizes_by_source(results)
    )
    yield (
        "As in that paper, the distribution of the time to the first capture was also computed exactly for "
        f"N independent walkers that start together (N = {'; '.join(described)})."
    )
    if n := sum(results.arrivals):
        patches = count(len(results.arrivals), "patch", "patches")
        yield f"For {n} of {patches} a capture was the first arrival of a track."
    if rho := results.rho_in_use:
        origin = rho.source
        if origin == "estimated":
            origin += f" from {count(rho.n_interactions or 0, 'contact')}"
        food = "other food" if n else "food"
        yield f"A walker on {food} took it with probability ρ = {rho.rho:.3g} per step ({origin})."


def _comparison(results: StudyResults) -> Iterator[str]:
    if not any(test.n for test in results.calibration):
        return
    yield (
        f"Calibration was tested at the {LEVEL:.0%} level by a Kolmogorov–Smirnov test of the modelled "
        "probabilities of a later capture. Trials of known duration that ended without a capture were "
        "treated as censored."
    )
    if any(row.n and row.n_source == "assumed" for row in results.n_fit):
        yield "N was also fitted to the times and patches of the first captures by maximum likelihood."
    if any(row.n for row in results.second_capture):
        yield (
            "Strategies for the second search were compared by the likelihood of both captures. One was "
            f"preferred only if its log-likelihood exceeded every other's by over {DECISIVE:.0f} with any "
            f"one {results.unit_noun} left out, the times between the captures passed the calibration test "
            "under it, and it also fitted better than searches with a pause or with a different number of "
            "animals."
        )
    if (unit := results.unit_noun) != "trial":
        yield (
            f"Trials of one {unit} were not taken as independent: a misfit, the rejection of an N or a "
            f"difference in likelihood also had to hold in a test with the {unit} as the unit."
        )
