"""A build hook, so that an editable install works whatever the folder is called and whatever the locale.

Such an install is a .pth file that names our folders. Python 3.11 reads that file in the locale's
encoding, so a name such as José would be misread. The file written here is ASCII.
"""

import os
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def path_line(folder: str) -> str:
    """A line for a .pth file. Where it can be, it is the plain path, which editors understand too."""
    return folder if folder.isascii() else f"import os, sys; sys.path.append(os.fsdecode({os.fsencode(folder)!r}))"


class EditablePath(BuildHookInterface):
    """Makes that file the whole of an editable wheel."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            folders = [self.root, os.path.join(self.root, "packages")]
            pth = Path(self._scratch.name, "epi_companion.pth")
            pth.write_text("".join(f"{path_line(folder)}\n" for folder in folders), encoding="ascii")
            build_data["force_include_editable"] = {str(pth): pth.name}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
