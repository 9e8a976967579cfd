"""A doubt is one suspected fault in the tracks. The Snakefile imports this module, so it avoids numpy."""

import math
from dataclasses import dataclass

# Each kind's name in a sentence. Those that can cause the others come first.
KINDS = {
    "video_parts": "A video in parts",
    "bumped": "A bumped camera",
    "shifted": "A shifted picture",
    "bent": "A bent picture",
    "nest_place": "A misplaced nest",
    "speck": "A speck, such as dust",
    "stuck": "A dead or stuck animal",
    "held": "Held positions",
    "jump": "Jumps or swaps of identity",
    "reused_id": "A reused id",
    "hand": "A hand or shadow",
    "flicker": "Flicker",
    "shallow": "Shallow entries to arms",
    "guessed_parts": "Guessed body parts",
    "data_gone": "Most data gone",
    "ends_early": "Tracks that end early",
    "frame_rate": "A wrong frame rate",
    "skips": "Skipped junctions",
    "nest_radius": "Tracks that begin outside the nest's radius",
}


@dataclass(frozen=True)
class Doubt:
    """One suspected fault in the tracks.

    `sign` says what was seen and `remedy` what to do, each in a whole sentence that names no experiment.
    Among a study's doubts of one kind, the one with the greatest `weight` is reported for all, so its remedy
    must serve them all. A blank `ant` means the whole experiment.
    """

    kind: str
    sign: str
    remedy: str
    ant: str = ""
    start_s: float = math.nan
    end_s: float = math.nan
    n_samples: int = 0
    weight: float = 0.0
    mended: bool = False
    n_cases: int = 1
