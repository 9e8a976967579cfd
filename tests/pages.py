"""The manual's pages and their code blocks. docs/architecture.md says what a block's opening words mean."""

import re
from dataclasses import dataclass

from made import ROOT

# The pages that `honeywalk init` copies into a project.
MANUAL = ["config/README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
PAGES = ["README.md", "CONTRIBUTING.md", *MANUAL]
FENCED = re.compile(r"^```(.*)\n((?s:.*?))^```$", re.M)


@dataclass(frozen=True)
class Block:
    """`after` is the prose from here to the next block."""

    page: str
    kind: str
    code: str
    after: str


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks_of(page):
    _, *parts = FENCED.split(text_of(page))
    return [Block(page, *parts[i : i + 3]) for i in range(0, len(parts), 3)]


def blocks(kind):
    return [block for page in PAGES for block in blocks_of(page) if block.kind == kind]


def spans(text):
    """What stands between backticks in the prose."""
    return re.findall(r"`([^`\n]+)`", FENCED.sub("", text))


def table_rows(text):
    return [[cell.strip() for cell in row.split("|")] for row in re.findall(r"^\|(.*)\|$", text, re.M)]


def rounds_to(value, shown):
    decimals = len(shown.partition(".")[2])
    return f"{value:.{decimals}f}" == shown.replace("−", "-").replace(",", "")


def anchors(path):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", path.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(path):
    prose = FENCED.sub("", path.read_text(encoding="utf-8"))
    return [link for link in re.findall(r'(?:\]\(|src=")([^)"]+)', prose) if not link.startswith("https://")]


def dead_links(path):
    dead = []
    for link in links(path):
        file, _, anchor = link.partition("#")
        target = path.parent / file if file else path
        if not target.is_file() or (anchor and anchor not in anchors(target)):
            dead.append(link)
    return dead
