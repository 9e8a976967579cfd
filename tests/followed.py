"""A page of the manual, followed from top to bottom as a new user would."""

import html
import re
import shutil

from pages import blocks_of
from projects import shell


def plain(text):
    return " ".join(text.split())


def report_text(results):
    page = (results / "report.html").read_text(encoding="utf-8")
    return html.unescape(re.sub(r"(?s)<style>.*</style>|<[^>]*>", " ", page))


class Followed:
    """`quoted` pairs each quotation with what the commands before it printed and reported.

    `first` keeps the results of the first run.
    """

    def __init__(self, page, project, study):
        self.project, self.quoted, self.first = project, [], project.parent / "first results"
        self.results = project / "results" / study
        for block in blocks_of(page):
            language, _, path = block.kind.partition(" ")
            if block.kind == "sh":
                seen = self.run(block.code, project.parent if f"cd {project.name}" in block.code else project)
            elif block.kind == "text":
                self.quoted += [(line, seen) for line in block.code.splitlines()]
            elif language in ("csv", "yaml"):
                (project / path).parent.mkdir(exist_ok=True)
                (project / path).write_text(block.code)
            else:
                assert block.kind == "sh not-run"
            self.quoted += [(words, seen) for words in re.findall(r"“([^”]+)”", block.after)]

    def run(self, script, folder):
        printed = shell(script, folder)
        if "make " not in script:
            return printed
        if not self.first.exists():
            shutil.copytree(self.results, self.first)
        return printed + report_text(self.results)

    @property
    def misquoted(self):
        return [words for words, seen in self.quoted if plain(words) not in plain(seen)]
