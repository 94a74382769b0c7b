"""The module paths of 15e5099 and 70a6982, less `epi_helpers.`, and where their names are now."""

#: The old paths that were folders.
FOLDERS = {"analysis", "command", "files", "files.sbml", "model", "pages", "pages.explorer", "pages.lessons", "solving"}

#: Modules that an old folder listed in its `__all__`.
ALSO_OFFERED = {"pages": ["plots"]}

#: Where there are several modules, they are searched in order.
MOVED = {
    "analysis": "epi_models.analysis",
    "analysis.abbreviations": "epi_models.analysis.symbolic.notation",
    "analysis.algebra": "epi_models.analysis.simplification",
    "analysis.branching": "epi_models.analysis.bifurcations.branches",
    "analysis.candidates": "epi_models.analysis.lyapunov.candidates",
    "analysis.closed": "epi_models.analysis.steady_states.closed_populations epi_models.analysis",
    "analysis.continuation": "epi_models.analysis.bifurcations.continuation",
    "analysis.crossing": "epi_models.analysis.bifurcations.critical_value",
    "analysis.deadline": "epi_models.analysis.time_limit",
    "analysis.disease_free": "epi_models.analysis.steady_states.disease_free",
    "analysis.followed": "epi_models.analysis.reproduction.numerical_r0",
    "analysis.force": "epi_models.analysis.symbolic.force_of_infection epi_models.analysis",
    "analysis.infections": "epi_models.analysis.reproduction.new_infections",
    "analysis.inflows": "epi_models.analysis.steady_states.inflows",
    "analysis.levers": "epi_models.analysis.bifurcations.r0_curve",
    "analysis.linearisation": "epi_models.analysis.steady_states.linearisation",
    "analysis.matrices": "epi_models.analysis.reproduction.matrices",
    "analysis.released": "epi_helpers._released.functions",
    "analysis.reproduction": "epi_models.analysis.reproduction.next_generation",
    "analysis.roots": "epi_models.analysis.steady_states.exact_roots",
    "analysis.search": "epi_models.analysis.steady_states.numerical_roots",
    "analysis.signs": "epi_models.analysis.symbolic.signs",
    "analysis.slopes": "epi_models.analysis.reproduction.derivatives",
    "analysis.steady_states": "epi_models.analysis.steady_states.equilibria",
    "analysis.switches": "epi_models.analysis.bifurcations.piecewise",
    "analysis.symbolic": "epi_models.analysis.symbolic.formulas",
    "analysis.thread_clock": "epi_models.analysis.time_limit",
    "bifurcation": "epi_models.analysis.bifurcations.critical_value epi_models.analysis",
    "checks": "epi_helpers.proofs.checks epi_helpers.proofs",
    "cli": "epi_companion.command.cli",
    "command": "epi_companion.command",
    "command.report": "epi_companion.reports.report",
    "command.report_text": "epi_companion.reports.report_text",
    "command.symbolic_report": "epi_companion.reports.symbolic_report",
    "deadline": "epi_models.analysis.time_limit",
    "diagram": "epi_helpers.plots.diagram epi_helpers._released.functions",
    "disease_free": (
        "epi_models.analysis.steady_states.disease_free epi_models.analysis epi_helpers._released.functions"
    ),
    "equilibria": "epi_models.analysis.steady_states.equilibria epi_models.analysis",
    "errors": "epi_models.model.errors",
    "explorer": "epi_companion.explorer",
    "expressions": (
        "epi_models.model.terms epi_models.model.names epi_models.model.parser "
        "epi_models.model.printing epi_models.model.limits epi_models.model.operations"
    ),
    "files": "epi_models.files",
    "files.sbml": "epi_models.files.sbml",
    "flows": "epi_models.model.flows",
    "infections": (
        "epi_models.analysis.reproduction.new_infections epi_models.analysis epi_helpers._released.functions"
    ),
    "loading": "epi_models.files.loading epi_models.files",
    "model": "epi_models.model",
    "model.expressions": (
        "epi_models.model.terms epi_models.model.names epi_models.model.parser epi_models.model.printing"
    ),
    "modelfile": "epi_models.files.modelfile epi_models.files.tables epi_models.files.document",
    "notebooks": "epi_companion.command.notebooks",
    "pages": "epi_helpers.display epi_helpers.claims epi_companion epi_helpers.plots",
    "pages.answers": "epi_companion.exercises.answers",
    "pages.bifurcations": "epi_helpers.plots.bifurcations",
    "pages.claims": "epi_helpers.claims",
    "pages.diagram": "epi_helpers.plots.diagram epi_helpers._released.functions",
    "pages.display": "epi_helpers.display",
    "pages.exercises": "epi_companion.exercises.exercise",
    "pages.explorer": "epi_companion.explorer",
    "pages.lessons": "epi_companion.lessons",
    "pages.lessons.readings": "epi_companion.lessons.notices",
    "pages.lessons.recovery": "epi_companion.lessons.stale",
    "pages.outcomes": "epi_helpers.plots.outcomes",
    "pages.palette": "epi_helpers.plots.palette",
    "pages.pictures": "epi_helpers.plots.pictures",
    "pages.plots": "epi_helpers.plots",
    "pages.sketches": "epi_helpers.plots.sketches",
    "paths": "epi_models.files.paths",
    "report": "epi_companion.reports.report",
    "reproduction": "epi_models.analysis.reproduction.next_generation epi_models.analysis",
    "roots": "epi_models.analysis.steady_states.exact_roots epi_helpers._released.functions",
    "rosenbrock": "epi_models.solving.rodas5p",
    "sbml_math": "epi_models.files.sbml.mathml",
    "sbml_reader": (
        "epi_models.files.sbml.reader epi_models.files.sbml.annotation "
        "epi_models.files.sbml.document epi_models.files.sbml"
    ),
    "sbml_writer": "epi_models.files.sbml.writer",
    "sensitivity": "epi_models.solving.sensitivity",
    "simulation": "epi_models.solving.simulation epi_models.solving",
    "solving": "epi_models.solving",
    "solving.breaks": "epi_models.solving.breakpoints",
    "solving.control": "epi_models.solving.rodas5p",
    "solving.interpolant": "epi_models.solving.rodas5p",
    "solving.remnants": "epi_models.solving.deep_troughs",
    "solving.rosenbrock": "epi_models.solving.rodas5p",
    "solving.step": "epi_models.solving.compiled_system epi_models.solving.rodas5p",
    "solving.tableau": "epi_models.solving.rodas5p",
    "stability": "epi_helpers.proofs.stability epi_helpers.proofs epi_models.analysis",
    "sweeps": "epi_models.solving.sweeps epi_models.solving",
    "tape": "epi_models.solving.tape",
}
