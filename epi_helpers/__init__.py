"""What the papers' notebooks share: checks, claims, formulas and plots.

To see how a verdict is decided, read `proofs` and `working`. The rest only shows things.

    proofs/    the checks, and the evidence that each verdict needs
    working    a derivation, line by line, each line checked against the one before
    written    a formula typed as text, so that it is typeset in the order in which it was typed
    display    formulas and tables
    claims     claim boxes and the scorecard
    plots/     figures and the flow diagram
    changes    whether a reader has changed the lesson, so that a box or a caption can say so

`load_model`, `Model`, `simulate` and `sweep` are handed on from the library `epi_models`.
"""

from typing import TYPE_CHECKING, Any

import epi_models

from . import _released

if TYPE_CHECKING:  # editors read this line; a running program gets each name from `__getattr__`, when it needs it
    from epi_models import CheckFailed, IntegrationError, Model, ModelError, load_model, simulate, sweep

__all__ = ["CheckFailed", "IntegrationError", "Model", "ModelError", "load_model", "simulate", "sweep"]
__version__ = epi_models.__version__

_released.install()


def __getattr__(name: str) -> Any:
    return getattr(epi_models, name) if name in __all__ else _released.module(name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
