"""Find how many trials tell the strategies apart."""

from typing import Any

import pandas as pd

from honeywalk.design.power import COLUMNS, power_rows, trials_needed
from honeywalk.design.setting import Design
from honeywalk.model.study_results import StudyResults
from honeywalk.pipeline.logs import logged
from honeywalk.plots.design import draw_power
from honeywalk.results import write_table
from honeywalk.seeds import stream

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings)
    model, design = results.model(), Design.of(results)
    table = pd.DataFrame(power_rows(model, design, stream(settings["seed"], "power")), columns=COLUMNS)
    needed, labels = trials_needed(table), design.labels | {"data": "simulated"}
    write_table(outputs.table, table, **labels)
    write_table(outputs.needed, needed, **labels)
    draw_power(table, needed, design, [outputs.png, outputs.pdf])
