"""Sum up L2, and test the variants against each other."""

from typing import Any

from honeywalk.compare.summaries import l2_summary, wilcoxon_tests
from honeywalk.pipeline.logs import logged
from honeywalk.results import as_frame, write_table
from honeywalk.tables import ResultTables

snakemake: Any
outputs = snakemake.output

with logged(snakemake.log[0]):
    tables = ResultTables(snakemake.input, snakemake.params.settings)
    strategies, labels = as_frame(tables.strategies), tables.summary_labels(tables.strategies)
    write_table(outputs.l2, l2_summary(strategies), **labels, **tables.clock.labels)
    write_table(outputs.wilcoxon, wilcoxon_tests(strategies), **labels)
