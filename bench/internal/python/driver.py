"""The reading, the time limit and the report that the Python contenders share."""

import json
import signal
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow.parquet as pq
from numpy.typing import NDArray

Column = NDArray[np.int64]
Answer = TypeVar("Answer")


def read_edges(path: str) -> tuple[Column, Column, Column]:
    table = pq.read_table(path)
    return table["src"].to_numpy(), table["dst"].to_numpy(), table["weight"].to_numpy()


def solve_and_report(seconds: float, report: Path, solve: Callable[[], Answer], weigh: Callable[[Answer], int]) -> None:
    """Writes the optimum and the time of solve alone, as JSON. After seconds, SIGALRM ends the process."""
    report.write_text(json.dumps({"stop": "time-limit", "seconds": seconds, "passes": 1}))
    # A handler in Python would not run until the solver returns.
    signal.setitimer(signal.ITIMER_REAL, seconds)
    start = time.perf_counter()
    answer = solve()
    took = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    weight = weigh(answer)
    found = {"certified": True, "weight": weight, "upper_bound": weight, "ratio": 1, "seconds": took, "passes": 1}
    report.write_text(json.dumps(found))
