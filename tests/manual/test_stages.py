"""The method's table leads from each stage of the paper to its rule, its script and its function."""

import ast
import inspect
import pkgutil
import re
from importlib import import_module

import pytest

from made import ROOT
from pages import spans, table_rows, text_of

SECTION = text_of("docs/method.md").split("## Where each stage is done")[1].split("\n## ")[0]
STAGES = {stage: list(map(spans, cells)) for stage, *cells in table_rows(SECTION)[2:]}


def modules_imported_by(source):
    """The library's modules from which this source code imports names."""
    imports = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom))
    return {node.module for node in imports if node.module.startswith("honeywalk.")}


def test_every_stage_of_the_paper_is_listed():
    stages = dict.fromkeys(stage.split()[0].lower() for stage in STAGES)
    assert list(stages) == ["ingest", "snap", "classify", "estimate", "ffpt", "compare", "l2", "wilcoxon"]


@pytest.mark.parametrize("stage", STAGES)
def test_the_rule_runs_the_script(stage):
    (rule,), (script,), _ = STAGES[stage]
    rules = "\n".join(map(text_of, ROOT.glob("workflow/rules/*.smk")))
    (body,) = re.findall(rf"^rule {rule}:\n(?: .*\n)+", rules, re.M)
    assert f'python_script("{script}")' in body


@pytest.mark.parametrize("stage", STAGES)
def test_the_function_is_at_most_two_files_from_the_script(stage):
    _, (script,), names = STAGES[stage]
    direct = modules_imported_by(text_of(f"workflow/scripts/{script}"))
    near = direct.union(*(modules_imported_by(inspect.getsource(import_module(name))) for name in direct))
    assert names
    for name in names:
        function = pkgutil.resolve_name(name)
        assert inspect.isfunction(function)
        assert f"{function.__module__}.{function.__qualname__}" == name
        assert function.__module__ in near
