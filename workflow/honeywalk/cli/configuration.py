"""Which project's configuration a command obeys."""

import os
from contextlib import suppress
from pathlib import Path

from honeywalk.errors import InputError
from honeywalk.study.settings import project_settings

CONFIG = Path("config", "config.yaml")


def config_here() -> Path | None:
    return CONFIG if CONFIG.is_file() else None


def config_for(study: Path) -> Path | None:
    """The configuration that snakemake would use for this study, wherever the command is run from."""
    folder = Path(os.path.normpath(study.absolute()))
    if here := config_here():
        with suppress(InputError):
            if Path(project_settings(here)["data_dir"]).resolve() == folder.parent.resolve():
                return here
    for project in folder.parents:
        runs = (project / "Snakefile").is_file() or (project / "workflow" / "Snakefile").is_file()
        if (project / CONFIG).is_file() and (runs or project == folder.parent.parent):
            return CONFIG if project == Path.cwd() else project / CONFIG
    return here
