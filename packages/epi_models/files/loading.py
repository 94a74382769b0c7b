"""Find a model's file, decode it, and hand it to the reader of its format."""

import codecs
import os
import re
import warnings
from pathlib import Path

from ..model.errors import ModelError, located, unknown
from ..model.model import Model
from . import paths
from .modelfile import read_toml

MAX_BYTES = 5_000_000
_GUESS = "cp1252"  # for a file that is not UTF-8 and does not say what it is


def _likely_encodings(data: bytes) -> list[str]:
    """The encodings to try, in order. UTF-8 goes before what XML declares, since editors leave that line as it was."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if b"\0" in data:
        return ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?!utf)[a-z][\w-]*)""", data[:200], re.IGNORECASE)
    return ["utf-8", *([declared[1].decode()] if declared else []), _GUESS]


def _decode(data: bytes) -> str:
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        except (UnicodeError, LookupError):
            continue
        if encoding == _GUESS and (letter := next((c for c in text if c.isalpha() and not c.isascii()), None)):
            advice = f"if you did not type {letter!r}, save it as UTF-8"
            warnings.warn(f"the file is not UTF-8, so it was read as Windows-1252; {advice}", stacklevel=3)
        return text
    raise ModelError("not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def load_model(source: str | os.PathLike[str], *, ignore_events: bool = False, symbolic: bool = False) -> Model:
    """Read a model file or an SBML file.

    Parameters
    ----------
    source
        A path, or the name of one of the course's model files, such as "ega2022".
    ignore_events : default False
        Read an SBML model as it starts, without its events.
    symbolic : default False
        Read a file that gives no values. A name that it does not declare is a parameter, and stands for itself.

    Returns
    -------
    The `Model`, with exact values.

    Raises
    ------
    ModelError
        If the file cannot be read. The message names the place and the cause.

    Examples
    --------
    >>> load_model("wiraya2023").states
    (V, S, I)
    """
    papers = paths.model_files()
    path = papers.get(source, Path(source)) if isinstance(source, str) else Path(source)
    if not os.path.isfile(path):
        bare = str(source) == path.stem and not os.path.exists(path)
        raise ModelError(unknown("paper or file", str(source), papers) if bare else f"{source}: no such file")
    with located(path.name):
        try:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise ModelError(f"cannot be read: {error.strerror}") from None
        if len(data) > MAX_BYTES:
            raise ModelError(f"larger than the limit of {MAX_BYTES:,} bytes")
        text = _decode(data)
        if not text.strip():
            raise ModelError("the file is empty, so there are no [equations]")
        if text.lstrip().startswith("<"):
            from .sbml.reader import read_sbml  # needs the optional extra

            return read_sbml(text, path.stem, ignore_events, symbolic=symbolic)
        return read_toml(text, path.stem, symbolic=symbolic)
