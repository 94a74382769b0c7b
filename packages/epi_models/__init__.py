"""A library for compartmental models: read one from a file, solve it, and analyse it.

    model/      the immutable Model, its formulas and its flows
    files/      model files and SBML
    solving/    `simulate`, `sweep` and sensitivity
    analysis/   R0, equilibria, bifurcations and Lyapunov functions, found automatically

The last three import only the first. Each name is imported when it is first used, and `__init__.pyi` lists them.
"""

import lazy_loader

__version__ = "0.3.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
