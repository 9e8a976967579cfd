"""Gather the tests of the theory's simulations, and correct them for their number."""

from typing import Any

from honeywalk.logs import logged
from honeywalk.results import read_records, write_records
from honeywalk.theory.agreement import judged

snakemake: Any

with logged(snakemake.log[0]):
    tests = [test for path in snakemake.input.tests for test in read_records(path)]
    write_records(snakemake.output.tests, judged(tests))
