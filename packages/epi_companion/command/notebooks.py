"""Execute the notebooks, and read the scorecards that they hold."""

import os
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from epi_helpers.proofs.claims import MIME
from epi_models.files import paths
from epi_models.model.errors import CheckFailed, ModelError

from ..lessons import STRICT_VARIABLE
from .course import copy_to as copy_to

CELL_SECONDS = 300


class OwnKernel(KernelSpecManager):
    """Offers this Python alone, so that a "python3" kernel registered for another environment cannot take over."""

    def __init__(self, **options: object) -> None:
        super().__init__(**options, kernel_dirs=[])


def read(name: str) -> NotebookNode:
    """A notebook as stored. `name` is a paper's, or guides/start_here."""
    try:
        return nbformat.read(paths.home() / "notebooks" / f"{name}.ipynb", as_version=4)
    except (OSError, ValueError) as error:
        raise ModelError(f"notebooks/{name}.ipynb cannot be read: {error}") from None


def execute(name: str, notebook: NotebookNode, *, strict: bool = True, home: Path | None = None) -> NotebookNode:
    """Run a notebook in memory, in a fresh kernel of this Python. A cell that raises becomes CheckFailed.

    Without `strict` it runs as for a reader, with notices in place of errors. `home` is the folder that holds data/.
    """
    home = home or paths.home()
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=OwnKernel())
    client = NotebookClient(notebook, km=manager, timeout=CELL_SECONDS, record_timing=False, store_widget_state=False)
    client.extra_arguments = ["--IPKernelApp.log_level=ERROR"]
    settings = {
        STRICT_VARIABLE: "1" if strict else "",
        paths.HOME_VARIABLE: str(home.resolve()),
        "OPENBLAS_NUM_THREADS": "1",  # notebooks run side by side, and their matrices are too small to gain from more
    }
    try:
        return client.execute(cleanup_kc=True, cwd=str((home / "notebooks" / name).parent), env=os.environ | settings)
    except CellExecutionError as error:
        raise CheckFailed(f"code cell {client.code_cells_executed}: {error.ename}: {error.evalue}") from None
    except (CellTimeoutError, DeadKernelError) as error:
        raise CheckFailed(f"code cell {client.code_cells_executed}: {str(error).splitlines()[0]}") from None


def scorecard(name: str, notebook: NotebookNode) -> NotebookNode:
    """The headline results and claims in an executed notebook."""
    for cell in reversed(notebook.cells):
        for output in cell.get("outputs", ()):
            if MIME in output.get("data", {}):
                return output["data"][MIME]
    raise CheckFailed(
        f"notebooks/{name}.ipynb holds no scorecard: run all its cells at the paper's values, and save it"
    )


def stored_claims() -> list[dict[str, str]]:
    """Every claim of every paper, from the notebooks as stored."""
    return [claim for name in paths.require_papers() for claim in scorecard(name, read(name))["claims"]]
