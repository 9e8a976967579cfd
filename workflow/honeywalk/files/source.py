"""A user's file as bytes and as blocks of lines: its kind, its size limit, gzip and its text encoding."""

import codecs
import gzip
import io
import mmap
import re
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, cast

from honeywalk.errors import InputError, is_out_of_memory, warn

_SIGNATURES = {
    b"\x89HDF\r\n\x1a\n": "hdf5",
    b"PK\x03\x04": "zip",
    b"\x93NUMPY": "npy",
    b"\xd0\xcf\x11\xe0": "xls",
    b"PAR1": "parquet",
    b"CDF\x01": "netcdf",
    b"CDF\x02": "netcdf",
    b"CDF\x05": "cdf5",
    b"MATLAB ": "matlab",
    b"SQLite format 3\0": "sqlite",
    b"ARROW1\0": "feather",
    **dict.fromkeys([b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"], "r"),
    **dict.fromkeys([b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"], "archive"),
    **dict.fromkeys([b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"\x1a\x45\xdf\xa3"], "picture"),
    b"version https://git-lfs": "lfs",
    **{bytes([0x80, protocol]): "pickle" for protocol in range(2, 6)},
}
_UNREADABLE = {
    "xls": "is an old or password-protected Excel workbook. Save it as .xlsx or .csv, with no password",
    "ods": "is an OpenDocument spreadsheet. Save it as .xlsx or .csv",
    "zip": "is a zip archive. Unpack it and name the files inside",
    "cdf5": "is netCDF in its 64-bit data form. Save it as NETCDF4",
    "matlab": "is a MATLAB file. Export it as .csv",
    "sqlite": "is an SQLite database. Export its table of positions as .csv",
    "feather": "is a Feather file. Save the table as Parquet or .csv",
    "r": "is one of R's data files. Save the table with write.csv",
    "archive": "is compressed by another program than gzip. Unpack it and name the files inside",
    "picture": "is a picture or a video, not a table. Track the animals, and name the tracker's export",
    "lfs": "is a Git LFS pointer, not the data. Run `git lfs pull`",
}


_HEADROOM_BYTES = 2**28


@contextmanager
def enough_memory(place: object) -> Iterator[None]:
    """Report a lack of memory inside as such, since nothing is then wrong with the file."""
    try:
        # pyarrow aborts the process if it cannot start a thread. This asks for the room, and touches none.
        mmap.mmap(-1, _HEADROOM_BYTES).close()
        yield
    except InputError:
        raise
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        raise InputError(
            f"{place}: there is not enough memory to read it. Close other programs, run with fewer cores, "
            "ask the cluster for more memory, or split the file."
        ) from None


@contextmanager
def readable(path: Path, what: str) -> Iterator[None]:
    """Report any failure inside as a damaged file: decoders of binary formats raise errors of every type."""
    try:
        with enough_memory(path):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: cannot be read as {what} ({str(error)[:200] or type(error).__name__}). "
            "The file may be damaged or incomplete: copy or export it again."
        ) from error


class Source:
    """A file to read, gzipped or not. `kind` is text, xlsx, parquet, hdf5, netcdf, npz, npy or pickle."""

    def __init__(self, path: Path, max_bytes: int) -> None:
        self.path, self.max_bytes = path, max_bytes
        try:
            if not path.is_file():
                found = "is a folder, not a file" if path.is_dir() else "no such file"
                raise InputError(f"{path}: {found}. Check the name and the folder.")
            self.size = path.stat().st_size
            with path.open("rb") as stream:
                self.gzipped = stream.read(2) == b"\x1f\x8b"
        except OSError as error:
            raise InputError(f"{path}: cannot be opened ({error.strerror}). Check the file.") from error
        self.check_size(self.size, "")
        if self.gzipped:
            self._check_unpacked_size()
        with readable(path, "gzip" if self.gzipped else "a file"), self.open() as stream:
            self.start = stream.read(4096)
        self.kind = next((kind for mark, kind in _SIGNATURES.items() if self.start.startswith(mark)), "text")
        if self.start[4:8] == b"ftyp" or self.start[8:12] == b"AVI ":
            self.kind = "picture" if b"\0" in self.start else self.kind
        if self.kind == "zip":
            self.kind = self._zip_kind()
        if self.kind in _UNREADABLE:
            raise InputError(f"{path}: {_UNREADABLE[self.kind]}.")

    def check_size(self, n_bytes: int, when: str = " once unpacked") -> None:
        if n_bytes > self.max_bytes:
            raise InputError(
                f"{self.path}: is too large{when}: {n_bytes:,} bytes, and the limit is {self.max_bytes:,}. "
                "Check that it is the right file, or split it."
            )

    def open(self) -> IO[bytes]:
        return cast(IO[bytes], gzip.open(self.path)) if self.gzipped else self.path.open("rb")

    def chunks(self, size: int) -> Iterator[bytes]:
        """The unpacked bytes, a piece at a time."""
        total = 0
        with readable(self.path, "gzip" if self.gzipped else "a file"), self.open() as stream:
            while chunk := stream.read(size):
                total += len(chunk)
                self.check_size(total)
                yield chunk

    def seekable(self) -> IO[bytes]:
        """A stream for readers that seek. Gzip seeks slowly, so such a file is unpacked into memory."""
        return io.BytesIO(b"".join(self.chunks(2**24))) if self.gzipped else self.open()

    def _check_unpacked_size(self) -> None:
        version = self.size, self.path.stat().st_mtime_ns
        counted, expected = _unpacked_size(self.path, version, self.max_bytes)
        if expected > self.max_bytes:
            raise InputError(
                f"{self.path}: is too large once unpacked: about {expected:,} bytes, to judge by the first "
                f"{counted:,}, and the limit is {self.max_bytes:,}. Check that it is the right file. If so, "
                "unpack it, and split it if it is over the limit."
            )

    def _zip_kind(self) -> str:
        with (
            readable(self.path, "xlsx or npz"),
            self.seekable() as stream,
            zipfile.ZipFile(stream) as archive,
        ):
            self.check_size(sum(member.file_size for member in archive.infolist()))
            names = archive.namelist()
        if any(name.startswith("xl/") for name in names):
            return "xlsx"
        if all(name.endswith(".npy") for name in names):
            return "npz"
        return "ods" if "content.xml" in names else "zip"


class _ReadInSmallPieces(io.FileIO):
    """From Python 3.12 gzip reads far ahead, so that its file's position would overstate what it has used."""

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size if size is None else min(size, 2**13))


@lru_cache(64)
def _unpacked_size(path: Path, version: tuple[int, int], limit: int) -> tuple[int, int]:
    """The bytes unpacked from the start of a gzip file, and the size that they suggest for the whole.

    The size that the file states is no help, since it is only given modulo 4 GiB. Unpacking stops as soon as
    the whole seems far from the limit, on either side. `version` is the file's size and time, so that a
    file which is opened several times is unpacked once.
    """
    counted = expected = 0
    with readable(path, "gzip"), _ReadInSmallPieces(path) as packed, gzip.open(packed) as stream:
        while counted <= limit and (chunk := stream.read(2**22)):
            counted += len(chunk)
            expected = counted * version[0] // packed.tell()
            if expected < limit / 2 or (expected > 2 * limit and counted > limit / 32):
                break
    return counted, expected


# The UTF-32 marks come first, because one of them begins with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
MAX_LINE_BYTES = 2**24


def _wide_encoding(start: bytes) -> str | None:
    """The UTF-16 or UTF-32 encoding that a file's first bytes show, or None."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_chunks(source: Source, size: int) -> Iterator[bytes]:
    """The file's bytes a piece at a time, with UTF-16 and UTF-32 converted to UTF-8."""
    encoding = _wide_encoding(source.start)
    if encoding is None:
        yield from source.chunks(size)
        return
    with readable(source.path, f"{encoding.upper()} text"):
        for text in codecs.iterdecode(source.chunks(size), encoding):
            yield text.encode()


def blocks(source: Source, size: int) -> Iterator[bytes]:
    """The file in blocks of whole lines, as UTF-8 or in a code page, with no byte-order mark."""
    rest = b""
    for number, chunk in enumerate(_narrow_chunks(source, size)):
        while number == 0 and chunk.startswith(codecs.BOM_UTF8):
            chunk = chunk[3:]
        if b"\0" in chunk:
            raise InputError(
                f"{source.path}: holds zero bytes, so it is not plain text. It may be a program's own "
                "kind of file, or a copy that did not finish. Export it again as .csv."
            )
        # A carriage return at the very end may be half of a Windows line end.
        cut = (chunk.rfind(b"\n") + 1) or (chunk.rfind(b"\r", 0, -1) + 1)
        if cut:
            yield b"".join((rest, memoryview(chunk)[:cut]))
            rest = b""
        rest += chunk[cut:]
        if len(rest) > MAX_LINE_BYTES:
            raise InputError(f"{source.path}: has a line of over {MAX_LINE_BYTES:,} bytes. Is it a table?")
    if rest:
        yield rest


class Decoder:
    """Decodes UTF-8, or else Windows-1252, and remembers whether it had to."""

    def __init__(self) -> None:
        self.guessed = False

    def __call__(self, line: bytes) -> str:
        try:
            return line.decode()
        except UnicodeDecodeError:
            self.guessed = True
        try:
            return line.decode("cp1252")
        except UnicodeDecodeError:
            return line.decode("latin-1")

    def warn_of_guess(self, place: str, example: str) -> None:
        """Warn if the encoding was guessed, and show a name whose spelling depends on the guess."""
        if self.guessed:
            warn(
                f"{place}: is not UTF-8, so it was read as Windows-1252 (Western European), which gives "
                f"{example!r}. If that is misspelt, save the file as CSV UTF-8."
            )


_LINE_END = re.compile(rb"\r\n?|\n")


def skip_lines(pieces: Iterator[bytes], count: int) -> Iterator[bytes]:
    """The blocks without their first `count` lines."""
    for piece in pieces:
        start = 0
        while count and (end := _LINE_END.search(piece, start)):
            start, count = end.end(), count - 1
        if not count and start < len(piece):
            yield piece[start:]


def read_ahead(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Yield the blocks, reading or unzipping the next in a thread while this one is parsed."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, pieces, b"")
        while piece := coming.result():
            coming = pool.submit(next, pieces, b"")
            yield piece
