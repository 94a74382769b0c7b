"""The coefficients of Rodas5P (Steinebach 2023): eight stages, order 5, L-stable, with an interpolant of order 4.

With J the Jacobian at the start (t, y) of a step of length h, stage i solves for its increment k_i in

    (1/(GAMMA h) - J) k_i = f(t + NODES_i h, y + sum_j A_ij k_j) + sum_j C_ij k_j / h + DRIFTS_i h df/dt.

The step ends at the last stage's state plus its increment, and that increment estimates the error.
"""

import numpy as np

STAGES = 8
ERROR_ORDER = 5  #: the error estimate shrinks as this power of the step
GAMMA = 0.21193756319429014
_LAST = [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946]
# fmt: off
A = [[3.0], [2.849394379747939, 0.45842242204463923], [-6.954028509809101, 2.489845061869568, -10.358996098473584],
      [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641],
      _LAST, [*_LAST, 1], [*_LAST, 1, 1]]
C = [[-14.155112264123755], [-17.97296035885952, -2.859693295451294],
      [147.12150275711716, -1.41221402718213, 71.68940251302358],
      [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306],
      [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471],
      [30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623,
       -28.087943162872662],
      [37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002,
       -54.66780262877968, -9.48861652309627]]
_H = np.array([
    [25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204, 0.524948541321073,
     1.1241088310450404, 0.4272876194431874, -0.17202221070155493],
    [-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796, 20.176138334709044,
     15.98066361424651, -6.789040303419874, -6.710236069923372],
    [11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643, -52.072871366152654,
     -59.78993625266729, -0.15582684282751913, 4.883087185713722]])
# fmt: on

# The matrices below act on the stack (y, k_1, k_2, ...).

#: For each stage, the two rows that give its state, y + sum_j A_ij k_j, and its sum_j C_ij k_j.
STAGE_SUMS = [np.array([[1.0, *a], [0.0, *c]]) for a, c in zip([[], *A], [[], *C], strict=True)]

#: The rows that give the interpolant, a quartic in the fraction of the step, highest power first.
QUARTIC = np.array(
    [
        [0, *-_H[2]],
        [0, *(_H[2] - _H[1])],
        [0, *(_H[1] - _H[0])],
        [0, *(_H[0] + [*_LAST, 1, 1, 1])],
        [1, *np.zeros(STAGES)],
    ]
)

#: The rows that give the interpolant at the middle of the step, and minus its slope there.
MIDDLE_SUMS = np.array([[1 / 16, 1 / 8, 1 / 4, 1 / 2, 1], [-4 / 8, -3 / 4, -2 / 2, -1, 0]]) @ QUARTIC


def _clock() -> tuple[list[float], list[float]]:
    """Each stage's state and increment in a unit step of t' = 1: what time would do if it were one more state."""
    nodes: list[float] = []
    drifts: list[float] = []
    for sums in STAGE_SUMS:
        node, carried = sums @ [0, *drifts]
        nodes.append(node)
        drifts.append(GAMMA * (1 + carried))
    return nodes, drifts


NODES, DRIFTS = _clock()
