"""Draw one experiment's fFPT."""

from typing import Any

from honeywalk.logs import logged
from honeywalk.plots.ffpt import draw_one
from honeywalk.sources import Sources

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    draw_one(Sources(dict(inputs.items()), settings), outputs)
