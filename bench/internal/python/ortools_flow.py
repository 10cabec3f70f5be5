"""Solves two-sided b-matching with OR-Tools' minimum-cost flow, for the benchmark.

ortools_flow.py 1|unlimited max|min|most SECONDS EDGES.parquet SRC.csv DST.csv REPORT

The arguments are those of ../lemon/flow.cc, but in EDGES each side has its own ids.
"""

import sys
from pathlib import Path

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from driver import Column, read_edges, solve_and_report


def read_side(path: str) -> tuple[Column, Column, Column]:
    vertex, b, least = np.loadtxt(path, dtype=np.int64, delimiter=",", skiprows=1, ndmin=2).T
    return vertex, b, least


def main(capacity: str, goal: str, seconds: str, edges: str, src_table: str, dst_table: str, report: str) -> None:
    src, src_b, src_least = read_side(src_table)
    dst, dst_b, dst_least = read_side(dst_table)
    u, v, weight = read_edges(edges)
    sign = -1 if goal == "max" else 1
    flow = SimpleMinCostFlow()

    def add_arcs(tails: Column, heads: Column, capacities: Column, costs: Column) -> None:
        flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, costs)

    add_arcs(u, dst[v], np.minimum(src_b[u], dst_b[v]) if capacity == "unlimited" else np.ones_like(u), sign * weight)
    flow.set_nodes_supplies(src, src_b)
    if goal == "most":
        flow.set_nodes_supplies(dst, -dst_b)
        solve = flow.solve_max_flow_with_min_cost
    else:
        vertices = np.concatenate([src, dst])
        sink = len(vertices)
        spare = np.concatenate([src_b - src_least, dst_b - dst_least])
        add_arcs(vertices, np.full_like(vertices, sink), spare, np.zeros_like(vertices))
        flow.set_nodes_supplies(dst, -dst_least)
        flow.set_node_supply(sink, int(dst_least.sum() - src_b.sum()))
        solve = flow.solve

    def weigh(status: SimpleMinCostFlow.Status) -> int:
        if status != SimpleMinCostFlow.OPTIMAL:
            sys.exit(f"no optimum: {status}")
        return sign * int(flow.optimal_cost())

    solve_and_report(float(seconds), Path(report), solve, weigh)


if __name__ == "__main__":
    main(*sys.argv[1:])
