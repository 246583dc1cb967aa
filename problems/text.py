"""The one place where a user's text file is decoded."""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

from .errors import InputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
UNREADABLE = "\ufffd"


def read_text(path: str | os.PathLike[str], limit_bytes: int) -> str:
    """Return the file's text, with plain newlines and no byte-order mark.

    A legacy code page that the file does not declare is not guessed: such bytes become
    `UNREADABLE`. That is harmless in comments, and a reader refuses it elsewhere.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path.") from None
    if len(data) > limit_bytes:
        raise InputError(f"{path} is larger than the limit of {limit_bytes:,} bytes.")
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text or data.startswith(b"PK\3\4"):
        raise InputError(f"{path} is not a text file. Save it as plain text in UTF-8.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even_zeros, odd_zeros = data[0::2].count(0), data[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(data) / 8:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    # The declaration that Python and many editors honour, in one of the first two lines.
    if declared := re.match(rb"(?:#.*\n)?#.*?coding[:=][ \t]*([-\w]+)", data[:400]):
        with suppress(LookupError, ValueError):
            if b"#\n".decode(declared[1].decode()) == "#\n":
                return declared[1].decode()
    return "utf-8"
