"""From bytes to text: byte-order marks, UTF-16, UTF-32, and Windows code pages."""

import codecs
from collections.abc import Iterator

from honeywalk.errors import InputError, warn
from honeywalk.files.source import Source, readable

# The UTF-32 marks come first, because one of them begins with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
MAX_LINE_BYTES = 2**24


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_chunks(source: Source, size: int) -> Iterator[bytes]:
    encoding = _wide_encoding(source.start)
    if encoding is None:
        yield from source.chunks(size)
        return
    with readable(source.path, f"{encoding.upper()} text"):
        for text in codecs.iterdecode(source.chunks(size), encoding):
            yield text.encode()


def blocks(source: Source, size: int) -> Iterator[bytes]:
    """Runs of whole lines, in UTF-8 or a code page, with no byte-order mark."""
    rest = b""
    for number, chunk in enumerate(_narrow_chunks(source, size)):
        while number == 0 and chunk.startswith(codecs.BOM_UTF8):
            chunk = chunk[3:]
        if b"\0" in chunk:
            raise InputError(
                f"{source.path}: holds zero bytes, so it is damaged or is not text. Export it again as .csv."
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
        """A file does not say which code page it is in, so show the user a name that depends on it."""
        if self.guessed:
            warn(
                f"{place}: is not UTF-8, so it was read as Windows-1252 (Western European), which gives "
                f"{example!r}. If that is misspelt, save the file as CSV UTF-8."
            )
