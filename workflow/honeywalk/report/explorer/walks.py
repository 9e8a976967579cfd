"""The walks that the page offers: a study's walk models, for each role."""

from collections.abc import Iterator

from honeywalk.model.study_results import StudyResults
from honeywalk.model.walk_model import WalkModel
from honeywalk.names import ALL
from honeywalk.report.explorer import packing
from honeywalk.report.explorer.chains import conditions_of, plain_chain, seeks, trial_chains
from honeywalk.words import capital


def carried_walks(results: StudyResults, most_bytes: int) -> tuple[list[packing.Plain], list[str]]:
    """Give the walks that fit on the page, and a sentence for each that is left out.

    Those that head for a goal come first, since the others miss by far. Otherwise the one in use does.
    """
    carried, missing, trials = [], [], conditions_of(results)
    offered = sorted(_walks_and_roles(results), key=lambda pair: not seeks(pair[0].walkers.get(pair[1])))
    for walk, role in offered:
        whose = "all tracks" if role == ALL else f"{role}s"
        label = capital(walk.name) if results.one_role else f"{capital(walk.name)} of {whose}"
        if role not in walk.walkers:
            if why := walk.why_missing(role):
                missing.append(f"{label} is missing: {why}.")
            continue
        chain = plain_chain(results.maze, walk.walkers[role])
        if chain is None or (size := len(packing.as_json(chain))) > most_bytes:
            missing.append(f"{label} is too large for this page. In Python, hw.first_passage solves it.")
            continue
        variants = trial_chains(results.maze, walk.walkers[role], trials, most_bytes - size)
        most_bytes -= size + (len(packing.as_json(variants)) if variants else 0)
        key, about = f"{walk.kind} {role}", walk.about(role)
        entry = {"key": key, "label": label, "about": about, "stepS": walk.step_s, "chain": chain}
        carried.append(entry | variants)
    return carried, missing


def _walks_and_roles(results: StudyResults) -> Iterator[tuple[WalkModel, str]]:
    """List the walks and roles to offer. The role `all` is skipped if its walker is missing or a repeat."""
    for walk in results.walks.values():
        of_roles = [walk.saved.get(role) for role in results.roles]
        for role in walk.roles:
            if role != ALL or walk.saved.get(ALL) not in [None, *of_roles]:
                yield walk, role
