"""Write files that appear whole or not at all, even if the disk fills or the process is killed.

The content goes to a hidden file beside its place, and is renamed once it is all on the disk.
"""

import contextlib
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from epi_models.model.errors import ModelError

NAME_LENGTH = 50  # of a name, so much goes into its draft's, which must stay within a file system's limit too


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    """The system's own error names the draft, or for a full disk no file at all."""
    try:
        yield
    except OSError as error:
        raise ModelError(f"{path} could not be written: {error.strerror or error}") from None


def overwrite(path: Path, content: bytes) -> None:
    """Write a file, in place of any that is there. If that fails, the old one stays."""
    draft = path.with_name(f".{path.name[:NAME_LENGTH]}.part")
    with _naming(path):
        try:
            draft.unlink(missing_ok=True)  # left by a run that was killed
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def require_new(path: str | Path) -> None:
    """Refuse a file that exists."""
    if os.path.lexists(Path(path)):
        raise ModelError(f"{path} exists already; remove it or choose another name")


def write_new(path: str | Path, content: bytes) -> None:
    """Write a file, overwriting nothing."""
    require_new(path)
    overwrite(Path(path), content)


def write_all_new(files: Mapping[Path, bytes]) -> None:
    """Write files that belong together, overwriting nothing. If one fails, those before it are taken back."""
    with contextlib.ExitStack() as undo:
        for path, content in files.items():
            write_new(path, content)
            undo.callback(path.unlink)
        undo.pop_all()


def make_folder(folder: Path) -> None:
    """Make a folder and those above it, unless it is there."""
    with _naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
