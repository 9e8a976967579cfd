"""Build a study's maze."""

from pathlib import Path
from typing import Any

from honeywalk.logs import logged
from honeywalk.results import write_json
from honeywalk.study.layout import build_maze

snakemake: Any
outputs, settings = snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    maze = build_maze(Path(snakemake.params.study["folder"]), settings)
    write_json(outputs.maze, maze.to_dict())
