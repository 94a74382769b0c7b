"""Time the whole of `analyze` on an age-structured SEIR model with 8 and with 72 states, and print a Markdown table.

.venv/bin/python tests/benchmarks/size.py
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SMALL, LARGE, REPEATS = 2, 18, 3  # age groups, of four states each
#: whether there are births, ageing and deaths, and whether contacts are divided by the groups' changing sizes
KINDS = {
    "Open, mass action": (True, False),
    "Open, standard incidence": (True, True),
    "Closed, mass action": (False, False),
    "Closed, standard incidence": (False, True),
}
TIMED = """
import sys, time
from epi_companion.command.cli import main
status = main(["analyze", sys.argv[1]])
print(time.process_time())
sys.exit(status)
"""


def demography(kind, group, groups):
    arrivals = f" + a*{kind}{group - 1}" if group else " + B" if kind == "S" else ""
    return f"{arrivals} - mu*{kind}{group}" + (f" - a*{kind}{group}" if group < groups - 1 else "")


def model_file(groups, is_open, standard):
    """Every group meets every other, at a rate that is a parameter of its own."""
    contacts = np.random.default_rng(0).uniform(0.5, 3, (groups, groups))
    lines = [f"infected = {[f'{kind}{i}' for i in range(groups) for kind in 'EI']}", "[equations]"]
    for i in range(groups):
        rates = [f"-f{i}*S{i}", f"f{i}*S{i} - sigma*E{i}", f"sigma*E{i} - gamma*I{i}", f"gamma*I{i}"]
        for kind, rate in zip("SEIR", rates, strict=True):
            lines.append(f'{kind}{i} = "{rate}{demography(kind, i, groups) if is_open else ""}"')
    lines.append("[definitions]")
    for i in range(groups):
        lines.append(f'N{i} = "S{i} + E{i} + I{i} + R{i}"' if standard else f"N{i} = 1000")
        lines.append(f'f{i} = "beta*({" + ".join(f"c{i}_{j}*I{j}/N{j}" for j in range(groups))})"')
    lines += ["[parameters]", f"beta = {0.4 / groups:.3f}", "sigma = 0.2", "gamma = 0.14"]
    lines += ["mu = 0.001", "a = 0.002", "B = 10"] if is_open else []
    lines += [f"c{i}_{j} = {rate:.2f}" for (i, j), rate in np.ndenumerate(contacts)]
    lines += ["[initial]", "I0 = 1", *(f"S{i} = 1000" for i in range(groups))]
    return "\n".join(lines)


def seconds(path):
    """The processor time of a fresh process, imports included."""
    done = subprocess.run([sys.executable, "-c", TIMED, path], capture_output=True, text=True, check=True)
    return float(done.stdout.split()[-1])


def main():
    print(f"| Model | {4 * SMALL} states | {4 * LARGE} states | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, kind in KINDS.items():
            paths = [Path(folder, f"{groups}.toml") for groups in (SMALL, LARGE)]
            for path in paths:
                path.write_text(model_file(int(path.stem), *kind), encoding="utf-8")
            # In turns, so that a change in the machine's load hits both.
            small, large = np.min([[seconds(path) for path in paths] for _ in range(REPEATS)], axis=0)
            print(f"| {name} | {small:.1f} s | {large:.1f} s | {large / small:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
