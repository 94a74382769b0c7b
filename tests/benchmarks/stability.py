"""Time `analyze --global` and `analyze --report` against plain `analyze`, and print a Markdown table.

.venv/bin/python tests/benchmarks/stability.py
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from size import model_file

REPEATS = 3
SEVEN_STATES = """
infected = ["E", "I", "A", "W"]
[equations]
S = "(1 - p)*n - force*S - (v + m)*S"
V = "p*n + v*S - leak*force*V - m*V"
E = "force*(S + leak*V) - (k + m)*E"
I = "q*k*E - (g + d + m)*I"
A = "(1 - q)*k*E - (h + m)*A"
R = "g*I + h*A - m*R"
W = "x*I + y*A - u*W"
[definitions]
force = "b*(I + c*A + w*W)"
[parameters]
"""
VALUES = dict(
    n=20, m=0.002, p=0.2, v=0.004, leak=0.4, c=0.6, w=0.25, k=0.25, q=0.7, g=0.12, h=0.2, d=0.01, x=0.3, y=0.1, u=0.5
)
TIMED = """
import sys, time
from epi_companion.command.cli import main
status = main(["analyze", *sys.argv[1:]])
print(time.process_time())
sys.exit(status)
"""


def seven_states(b):
    return SEVEN_STATES + "\n".join(f"{name} = {value}" for name, value in {**VALUES, "b": b}.items())


def seconds(text, *flags):
    """The processor time of a fresh process, imports included."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.toml").write_text(text, encoding="utf-8")
        command = [sys.executable, "-c", TIMED, "model.toml", *flags]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return float(done.stdout.split()[-1])


def main():
    models = {
        "7 states, R0 > 1": seven_states(1e-4),
        "7 states, R0 < 1": seven_states(1e-5),
        "72 states, past both limits": model_file(18, is_open=True, standard=False),
    }
    print("| Model | `analyze` | With `--global` | With `--report` |\n|---|---|---|---|")
    for name, text in models.items():
        # In turns, so that a change in the machine's load hits all three.
        runs = [[seconds(text, *flags) for flags in ([], ["--global"], ["--report", "a.tex"])] for _ in range(REPEATS)]
        plain, proof, report = np.min(runs, axis=0)
        print(f"| {name} | {plain:.1f} s | {proof / plain:.1f}× | {report / plain:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
