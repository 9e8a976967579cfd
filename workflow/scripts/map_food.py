"""Map the capture time of food on each hexagon."""

from dataclasses import replace
from typing import Any

import pandas as pd

from honeywalk.design.food_map import COLUMNS, food_map
from honeywalk.design.setting import Design
from honeywalk.model.study_results import StudyResults
from honeywalk.pipeline.logs import logged
from honeywalk.plots.design import draw_map
from honeywalk.results import write_table

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings)
    model, design = results.model(), Design.of(results)
    if design.by_arrival:
        model = replace(model, rho=1.0)
    table = pd.DataFrame(food_map(model, design.n_ants, design.duration_s), columns=COLUMNS)
    write_table(outputs.table, table, **design.labels)
    draw_map(table, model.maze, design, [outputs.png, outputs.pdf])
