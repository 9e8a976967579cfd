"""From a tracker's file to turn counts, roles and outings.

The stages are `read` (with a reader for each format in formats/), `process` (which runs the checks in qc/,
`cleaning`, `snapping` and `turns`), `linking` and `roles`. matching/ follows the corridors of irregular
mazes. `display` and `thinning` prepare what the figures and the explorer show.
"""
