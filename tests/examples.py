"""Small models with known results, and what several test files share."""

import socket
from pathlib import Path

from epi_models.files import paths
from epi_models.files.modelfile import read_toml

ROOT = Path(__file__).parent.parent
PAPERS = list(paths.papers())

SEIR = """
name = "SEIR with births"
infected = ["E", "I"]

[equations]
S = "Lambda - beta*S*I/N - mu*S"
E = "beta*S*I/N - (sigma + mu)*E"
I = "sigma*E - (gamma + mu)*I"
R = "gamma*I - mu*R"

[definitions]
N = "S + E + I + R"

[parameters]
Lambda = 10
beta = 0.5
sigma = "1/5.2"
gamma = 0.1
mu = 0.01

[initial]
S = 990
I = 10
"""
SEIR_R0 = 0.5 * (1 / 5.2) / (1 / 5.2 + 0.01) / 0.11


def text_of(infected, equations, parameters, **tables):
    """A model file from "a = b; c = d" strings."""
    lines = [f"infected = {infected.split()}"]
    for table, entries in {"equations": equations, "parameters": parameters, **tables}.items():
        pairs = (entry.split("=") for entry in entries.split(";"))
        lines += [f"[{table}]", *(f'{name.strip()} = "{value.strip()}"' for name, value in pairs)]
    return "\n".join(lines)


def build(*arguments, **tables):
    return read_toml(text_of(*arguments, **tables))


def closed_sir(**tables):
    return build(
        "I", "S = -beta*S*I/N; I = beta*S*I/N - gamma*I; R = gamma*I", "beta = 0.3; gamma = 0.1; N = 1000", **tables
    )


LEAKY_VACCINE = text_of(
    "I",
    "S = mu - beta*S*I - (phi + mu)*S + theta*V + gamma*I; V = phi*S - sigma*beta*V*I - (theta + mu)*V;"
    "I = beta*(S + sigma*V)*I - (gamma + mu)*I",
    "beta = 0.95; sigma = 0.1; phi = 0.1; theta = 1/365; gamma = 1/7; mu = 0.001",
)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
