"""Execute the notebooks, and read the scorecards that they hold."""

import asyncio
import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, TypeVar

import nbformat
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from epi_helpers.proofs.claims import MIME
from epi_models.files import paths
from epi_models.model.errors import CheckFailed, ModelError

from ..lessons import STRICT_VARIABLE
from .course import copy_to as copy_to

CELL_SECONDS = 300
POLL_SECONDS = 0.2
MOST_KERNELS = 4  # each takes a few hundred megabytes
WIDGET = "application/vnd.jupyter.widget-view+json"

Result = TypeVar("Result")

_stopping = threading.Event()


class OwnKernel(KernelSpecManager):
    """Offers this Python alone, so that a "python3" kernel registered for another environment cannot take over."""

    def __init__(self, **options: object) -> None:
        super().__init__(**options, kernel_dirs=[])

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        """The kernel loads the advice for an answer that is given before any other cell has run."""
        spec = super().get_kernel_spec(kernel_name)
        spec.argv = [*spec.argv, "--IPKernelApp.extra_extensions=epi_companion.lessons.slips"]
        return spec


def lessons() -> list[str]:
    """The course's own notebooks, as `read` names them."""
    folder = paths.shipped() / "notebooks"
    found = (path for pattern in ("*.ipynb", "guides/*.ipynb") for path in sorted(folder.glob(pattern)))
    return [path.relative_to(folder).with_suffix("").as_posix() for path in found if paths.is_published(path.stem)]


def read(name: str, home: Path | None = None) -> NotebookNode:
    """A notebook as stored in the course at `home`. `name` is a paper's, or guides/start_here."""
    try:
        return nbformat.read((home or paths.home()) / "notebooks" / f"{name}.ipynb", as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ModelError(f"notebooks/{name}.ipynb cannot be read: {error}") from None


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """The cells that run."""
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def execute(name: str, notebook: NotebookNode, *, strict: bool = True, home: Path | None = None) -> NotebookNode:
    """Run a notebook in memory, in a fresh kernel of this Python. A cell that raises becomes CheckFailed.

    Without `strict` it runs as for a reader, with notices in place of errors. `home` is the folder that holds data/.
    """
    home = home or paths.home()
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=OwnKernel())
    client = NotebookClient(notebook, km=manager, timeout=CELL_SECONDS, record_timing=False, store_widget_state=False)
    client.shutdown_kernel = "immediate"  # every output is in by then
    client.extra_arguments = ["--IPKernelApp.log_level=ERROR"]
    settings = {
        STRICT_VARIABLE: "1" if strict else "",
        paths.HOME_VARIABLE: str(home.resolve()),
        "OPENBLAS_NUM_THREADS": "1",  # notebooks run side by side, and their matrices are too small to gain from more
    }
    # What a cell prints comes as a message. The kernel's own output is Fortran's, from a scipy before 1.17.
    kernel = {"cwd": str((home / "notebooks" / name).parent), "env": os.environ | settings, "stdout": DEVNULL}
    try:
        return _unless_stopped(client, manager, kernel)
    except CellExecutionError as error:
        raise CheckFailed(f"code cell {client.code_cells_executed}: {error.ename}: {error.evalue}") from None
    except (CellTimeoutError, DeadKernelError) as error:
        raise CheckFailed(f"code cell {client.code_cells_executed}: {str(error).splitlines()[0]}") from None


@run_sync
async def _unless_stopped(client: NotebookClient, manager: AsyncKernelManager, kernel: dict[str, Any]) -> NotebookNode:
    """Execute, and kill the kernel once `side_by_side` is stopping: Ctrl-C reaches neither a thread nor a kernel."""
    running = asyncio.ensure_future(client.async_execute(cleanup_kc=True, **kernel))
    while not running.done():
        await asyncio.wait([running], timeout=POLL_SECONDS)
        if _stopping.is_set() and client.code_cells_executed and manager.provisioner:
            await manager.provisioner.kill()
    return running.result()


def side_by_side(work: Callable[[str], Result], names: Iterable[str]) -> list[Result]:
    """`work` for each name, in a few threads that may each `execute`. An error or one Ctrl-C ends them all."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS))
    try:
        return list(pool.map(work, names))
    finally:
        _stopping.set()
        pool.shutdown(cancel_futures=True)
        _stopping.clear()


def for_storing(notebook: NotebookNode) -> NotebookNode:
    """An executed notebook, less its widgets, which have no kernel, and less what depends on this Python."""
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in code_cells(notebook):
        cell.outputs = [output for output in cell.outputs if WIDGET not in output.get("data", {})]
    return notebook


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
