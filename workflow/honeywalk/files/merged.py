"""Finds the merged cells of a workbook, which openpyxl does not report when it reads row by row."""

import posixpath
import re
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

from honeywalk.files.source import Source, readable

_MERGED = re.compile(rb"""mergeCell\s[^<>]*?ref\s*=\s*["']([A-Z]+\d+:[A-Z]+\d+)["']""")
_LONGEST_TAG_BYTES = 512


class Merged(NamedTuple):
    """A range of cells that show one value. Lines count from 1, and columns from 0."""

    lines: range
    columns: range


def merged_ranges(source: Source, title: str) -> list[Merged]:
    """The merged ranges of the sheet with this title."""
    from openpyxl.utils import range_boundaries

    found: set[bytes] = set()
    with (
        readable(source.path, "an Excel workbook"),
        source.seekable() as stream,
        zipfile.ZipFile(stream) as archive,
        archive.open(_sheet_member(archive, title)) as sheet,
    ):
        # The list follows all the cells, and a search of the bytes is far quicker than parsing those.
        text = b""
        while chunk := sheet.read(2**22):
            text = text[-_LONGEST_TAG_BYTES:] + chunk
            found.update(_MERGED.findall(text))
        bounds = [range_boundaries(reference.decode()) for reference in sorted(found)]
        return [Merged(range(top, bottom + 1), range(left - 1, right)) for left, top, right, bottom in bounds]


def _sheet_member(archive: zipfile.ZipFile, title: str) -> str:
    """The file in the archive that holds a sheet."""
    book = next(target for kind, target in _links(archive, "").values() if kind.endswith("/officeDocument"))
    sheets = ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == title)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    return _links(archive, book)[link][1]


def _links(archive: zipfile.ZipFile, member: str) -> dict[str, tuple[str, str]]:
    """The kind and the target of each link from a file of the archive, by the link's id."""
    folder, name = posixpath.split(member)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            link.attrib["Type"],
            posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    }
