#!/usr/bin/env python3
"""Times gopt, MAiNGO and SCIP, and IBEX if `ibexopt` is on PATH, on the published problems of gopt-suite.

Needs Python 3.11 and `pip install -r tools/requirements.txt`. Every solver gets one thread and the same gap.
"""

import argparse
import importlib.util
import re
import shutil
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from peers.catalogue import Problem, published
from peers.runs import Run, run_gopt, run_peer
from peers.solvers import SOLVERS

PACKAGES = {"maingo": "maingopy", "scip": "pyscipopt"}


@dataclass(frozen=True)
class Row:
    problem: Problem
    gopt: Run
    peers: dict[str, Run]

    def ratio(self, peer: str | None = None) -> float | None:
        """The time of one peer, or of the fastest that closed, over gopt's. An open gopt counts with its limit."""
        times = [run.seconds for name, run in self.peers.items() if run.status == "closed" and peer in (None, name)]
        return min(times) / self.gopt.seconds if times else None


def is_installed(peer: str) -> bool:
    return bool(importlib.util.find_spec(PACKAGES[peer]) if peer in PACKAGES else shutil.which("ibexopt"))


def cells(run: Run) -> str:
    time = f"{1e3 * run.seconds:.3f}" if run.status == "closed" else run.status
    return f"{time:>12}{run.boxes:>9}"


def print_mean(title: str, ratios: list[float | None]) -> None:
    if known := [ratio for ratio in ratios if ratio]:
        print(f"{title}: {statistics.geometric_mean(known):.1f} times, over {len(known)} problems")


def print_summary(rows: list[Row], peers: list[str]) -> None:
    closed = {"gopt": sum(row.gopt.status == "closed" for row in rows)}
    closed |= {peer: sum(row.peers[peer].status == "closed" for row in rows) for peer in peers}
    print(f"\nclosed of {len(rows)}: " + ", ".join(f"{name} {count}" for name, count in closed.items()))
    print("gopt's speed, as a geometric mean over the problems that the peer closes,")
    print_mean("  against the fastest peer", [row.ratio() for row in rows])
    print_mean("    unconstrained", [row.ratio() for row in rows if not row.problem.constraints])
    print_mean("    constrained", [row.ratio() for row in rows if row.problem.constraints])
    for peer in peers:
        print_mean(f"  against {peer}", [row.ratio(peer) for row in rows])
    lists = {
        "slower than a peer": [row for row in rows if (r := row.ratio()) and (r < 1 or row.gopt.status != "closed")],
        "closed by gopt alone": [row for row in rows if row.gopt.status == "closed" and row.ratio() is None],
        "left open by gopt": [row for row in rows if row.gopt.status == "open"],
        "false answers of gopt": [row for row in rows if row.gopt.status == "wrong"],
    }
    for title, listed in lists.items():
        print(f"{title}: {' '.join(row.problem.name for row in listed) or 'none'}")


def record(rows: list[Row], path: Path) -> None:
    runs = [(row.problem.name, peer, run) for row in rows for peer, run in row.peers.items()]
    path.write_text("".join(f"{name}\t{peer}\t{run.status}\t{run.seconds}\t{run.boxes}\n" for name, peer, run in runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("regex", nargs="?", default="", help="only the problems whose names match")
    parser.add_argument("--seconds", type=int, default=10, help="the time limit of one search (10)")
    parser.add_argument("--peer", action="append", choices=SOLVERS, help="only this peer; may be repeated")
    parser.add_argument("--profile", default="release", help="the cargo profile of gopt (release)")
    parser.add_argument("--record", type=Path, help="write the peers' results to this file, in the form of peers.tsv")
    options = parser.parse_args()

    peers = options.peer or [peer for peer in SOLVERS if peer in PACKAGES or is_installed(peer)]
    if absent := [peer for peer in peers if not is_installed(peer)]:
        parser.error(
            f"not installed: {', '.join(absent)}; see tools/requirements.txt, and put ibexopt on PATH for IBEX"
        )
    if options.seconds < 1:
        parser.error("--seconds must be at least 1")
    try:
        problems = [problem for problem in published() if re.search(options.regex, problem.name)]
    except re.error as error:
        parser.error(f"bad regular expression: {error}")
    if not problems:
        parser.error(f"no problem's name matches {options.regex}")

    print(
        f"{'problem':22}" + "".join(f"{name + ' ms':>12}{'boxes':>9}" for name in ["gopt", *peers]) + f"{'ratio':>10}"
    )
    rows = []
    for problem in problems:
        gopt = run_gopt(problem, options.seconds, options.profile)
        row = Row(problem, gopt, {peer: run_peer(peer, problem, options.seconds) for peer in peers})
        ratio = f"{row.ratio():.1f}" if row.ratio() else "-"
        print(f"{problem.name:22}{''.join(map(cells, [gopt, *row.peers.values()]))}{ratio:>10}", flush=True)
        rows.append(row)
    print_summary(rows, peers)
    if options.record:
        record(rows, options.record)
    sys.exit(any(row.gopt.status == "wrong" for row in rows))


if __name__ == "__main__":
    main()
