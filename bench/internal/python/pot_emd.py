"""Solves a dense square assignment of least cost with POT's emd, for the benchmark.

pot_emd.py SECONDS EDGES.parquet REPORT
"""

import sys
from pathlib import Path

import numpy as np
import ot
from numpy.typing import NDArray

from driver import read_edges, solve_and_report

Matrix = NDArray[np.float64]


def read_matrix(path: str) -> Matrix:
    src, dst, weight = read_edges(path)
    n = int(src.max()) + 1
    if len(weight) != n * n:
        sys.exit(f"{path} is not a square matrix")
    cost = np.empty((n, n))
    cost[src, dst] = weight
    return cost


def main(seconds: str, edges: str, report: str) -> None:
    cost = read_matrix(edges)
    ones = np.ones(len(cost))

    def solve() -> Matrix:
        # The default number of iterations ends short of the optimum on large matrices.
        plan: Matrix = ot.emd(ones, ones, cost, numItermax=2**62)
        return plan

    solve_and_report(float(seconds), Path(report), solve, lambda plan: round(float(np.vdot(plan, cost))))


if __name__ == "__main__":
    main(*sys.argv[1:])
