"""The verbs of `epi-companion`. `cli.main` is the way in; each verb imports only what it needs."""
