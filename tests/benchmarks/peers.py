"""Each solver as a function of (model, times, values, tolerance), with its compiling done beforehand.

`values` has a row for each parameter and a column for each member. The result is (states, members, times).
"""

import numpy as np
import sympy as sp
from scipy.integrate import odeint, solve_ivp

from epi_helpers import sweep
from epi_models.files.sbml.writer import to_sbml
from epi_models.model.model import anonymous, compiled


def start_of(model):
    return np.array([float(value) for value in model.start().values()])


def ours(model, times):
    def solve(values, tolerance=None):
        options = {} if tolerance is None else {"rtol": tolerance}
        return sweep(model, times, dict(zip(model.parameters, values, strict=True)), progress=False, **options).states

    return solve


def libroadrunner(model, times):
    """The low-level calls, which skip the slow reset between members."""
    import roadrunner

    runner, start = roadrunner.RoadRunner(to_sbml(model)), start_of(model)
    runner.timeCourseSelections = [f"[{state}]" for state in model.states]
    inner = runner.model
    species = np.array([inner.getFloatingSpeciesIds().index(str(s)) for s in model.states], np.int32)
    parameters = np.array([inner.getGlobalParameterIds().index(str(p)) for p in model.parameters], np.int32)

    def solve(values, tolerance):
        runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = tolerance, tolerance * 1e-2
        out = np.empty((len(start), values.shape[1], len(times)))
        for member, column in enumerate(np.ascontiguousarray(values.T)):
            inner.setGlobalParameterValues(parameters, column)
            inner.setFloatingSpeciesConcentrations(species, start)
            out[:, member] = np.asarray(runner.simulate(times[0], times[-1], len(times))).T
        return out

    return solve


def ivp_loop(model, times):
    """LSODA, the quickest of solve_ivp's methods here, with the same compiled rates as ours."""
    rates, start = compiled(tuple(model.equations.values()), model.states, model.parameters), start_of(model)

    def solve(values, tolerance):
        options = dict(method="LSODA", t_eval=times, rtol=tolerance, atol=tolerance * 1e-2)
        runs = [solve_ivp(lambda t, y, p=p: rates(y, p), times[[0, -1]], start, **options).y for p in values.T.tolist()]
        return np.stack(runs, axis=1)

    return solve


def banded_odeint(model, times):
    """All members stacked into one banded system for LSODA, so that they share a step size and a fate."""
    rates, start = compiled(tuple(model.equations.values()), model.states, model.parameters), start_of(model)
    jacobian, n = model.jacobian().todok(), len(start)
    entries = compiled(tuple(jacobian.values()), model.states, model.parameters)
    below, above = max(i - j for i, j in jacobian), max(j - i for i, j in jacobian)

    def solve(values, tolerance):
        p, count = list(values), values.shape[1]
        flat, bands = np.empty((count, n)), np.zeros((below + above + 1, count, n))

        def slope(y, t):
            for i, rate in enumerate(rates(y.reshape(count, n).T.copy(), p)):
                flat[:, i] = rate
            return flat.ravel()

        def banded(y, t):
            for (i, j), entry in zip(jacobian, entries(y.reshape(count, n).T.copy(), p), strict=True):
                bands[i - j + above, :, j] = entry
            return bands.reshape(len(bands), -1)

        options = dict(Dfun=banded, ml=below, mu=above, rtol=tolerance, atol=tolerance * 1e-2, mxstep=100_000)
        return odeint(slope, np.tile(start, count), times, **options).reshape(-1, count, n).T

    return solve


def heyoka_batch(model, times):
    """Taylor's method, compiled by LLVM for a batch of members as wide as the processor's vectors."""
    import heyoka

    rates, y, p = anonymous(model.equations.values(), model.states, model.parameters)
    variables, width, built = heyoka.make_vars(*map(str, y)), heyoka.recommended_simd_size(), {}
    system = sp.lambdify([y, p], rates, modules=[])(variables, [heyoka.par[i] for i in range(len(p))])
    start, grid = np.repeat(start_of(model)[:, None], width, axis=1), np.repeat(times[:, None], width, axis=1)

    def solve(values, tolerance):
        if tolerance not in built:
            built[tolerance] = heyoka.taylor_adaptive_batch(
                list(zip(variables, system, strict=True)), start, tol=tolerance
            )
        integrator, out = built[tolerance], np.empty((len(start), values.shape[1], len(times)))
        for first in range(0, values.shape[1], width):
            integrator.set_time(times[0])
            integrator.state[:], integrator.pars[:] = start, values[:, first : first + width]
            out[:, first : first + width] = integrator.propagate_grid(grid)[1].transpose(1, 2, 0)
        return out

    return solve
