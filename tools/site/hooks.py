"""Makes the repository's Markdown into the website. mkdocs.yml names this file.

Every page keeps its path in the repository, so the same links work in both.
"""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from pygments.formatters import HtmlFormatter

from honeywalk.project import ROOT
from honeywalk.reference.library import directives
from honeywalk.reference.pages import WRITERS, filled

PAGES = ("README.md", "CONTRIBUTING.md", "config/README.md", "docs/*.md")
LINKED = ("LICENSE", "CITATION.cff", "config/config.yaml", "docs/figures/*")
# The words after a code block's language are for the manual's tests, or name the file that it shows.
FENCE = re.compile(r"^```(\w+) (.+)$", re.M)
FROM_NETWORK = re.compile(r"""<(?:img|link|script)\b[^>]*\b(?:href|src)=["']((?:https?:)?//[^"']*)""")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for name, path in _found(PAGES):
        page = filled(path.read_text(encoding="utf-8"), {**WRITERS, "library": directives})
        files.append(File.generated(config, name, content=FENCE.sub(_plain_fence, page)))
    for name, path in _found(LINKED):
        files.append(File.generated(config, name, abs_src_path=str(path)))
    files.append(File.generated(config, "code.css", content=HtmlFormatter().get_style_defs(".highlight")))
    return files


def on_post_page(html: str, page: Page, config: MkDocsConfig) -> None:
    if found := FROM_NETWORK.search(html):
        raise PluginError(f"{page.file.src_uri} loads {found[1]}. The site must work offline, so add a copy.")


def on_post_build(config: MkDocsConfig) -> None:
    """A page that is opened from the disk may load a script, but may not fetch the index as JSON."""
    index = Path(config.site_dir, "search", "search_index.json")
    script = f"const SEARCH_INDEX = {index.read_text(encoding='utf-8')};"
    index.with_suffix(".js").write_text(script, encoding="utf-8")
    index.unlink()


def _found(patterns: tuple[str, ...]) -> list[tuple[str, Path]]:
    return [(path.relative_to(ROOT).as_posix(), path) for pattern in patterns for path in ROOT.glob(pattern)]


def _plain_fence(fence: re.Match[str]) -> str:
    language, words = fence.groups()
    return f'```{language} title="{words}"' if "." in words else f"```{language}"
