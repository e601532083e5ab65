"""Running one solver on one problem, and judging what it says."""

import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from multiprocessing.connection import Connection

from .catalogue import ROOT, Problem
from .solvers import SOLVERS, Claim

GRACE_SECONDS = 10
"""How long a peer may overrun its time limit."""

SLACK = 100
"""By how many tolerances a peer's bounds may miss the optimum: most do not round outward."""


@dataclass(frozen=True)
class Run:
    """`status` is "closed", "open" (out of time), "wrong" (it missed the optimum) or "failed" (refused or crashed)."""

    status: str
    seconds: float
    boxes: int = 0


def run_gopt(problem: Problem, seconds: int, profile: str) -> Run:
    """gopt's time includes building the objective. Its answer is checked exactly by gopt-suite."""
    command = ["cargo", "run", "--quiet", "--profile", profile, "--package", "gopt-suite", "--"]
    command += ["run", f"^{re.escape(problem.name)}$", "--tsv", "--seconds", str(seconds)]
    row = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False).stdout
    if not row:
        sys.exit(f"gopt-suite gave no answer to {problem.name}")
    _, status, truth, boxes, spent = row.split("\t")
    return Run("wrong" if truth != "true" else "closed" if status == "Optimal" else "open", float(spent), int(boxes))


def _search(peer: str, problem: Problem, seconds: int, folder: str, parent: Connection) -> None:
    os.chdir(folder)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
        os.dup2(nowhere.fileno(), sys.stderr.fileno())
    try:
        parent.send(SOLVERS[peer](problem, seconds))
    except Exception as error:  # noqa: BLE001 (each peer raises its own kinds)
        parent.send(f"{type(error).__name__}: {error}")


def _judge(problem: Problem, claim: Claim) -> str:
    slack = SLACK * problem.tolerance * max(1.0, abs(problem.minimum))
    if not claim.finished or claim.upper - claim.lower > slack:
        return "open"
    return "closed" if claim.lower - slack <= problem.minimum <= claim.upper + slack else "wrong"


def _run_once(peer: str, problem: Problem, seconds: int) -> Run:
    """In a process and a folder of its own, since a peer may crash, hang or write files."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    with tempfile.TemporaryDirectory() as folder, receiver:
        process = multiprocessing.Process(target=_search, args=(peer, problem, seconds, folder, sender))
        process.start()
        sender.close()
        try:
            if not receiver.poll(seconds + GRACE_SECONDS):
                return Run("open", seconds)
            reply: Claim | str = receiver.recv()
        except EOFError:
            reply = "it crashed"
        finally:
            process.kill()
            process.join()
    if isinstance(reply, str):
        print(f"{peer} failed on {problem.name}: {' '.join(reply.split())[:200]}", file=sys.stderr)
        return Run("failed", seconds)
    return Run(_judge(problem, reply), reply.seconds, reply.boxes)


def run_peer(peer: str, problem: Problem, seconds: int) -> Run:
    """As for gopt, a short search is repeated and its best time counts: up to 20 runs, and none after 0.2 s."""
    runs = [_run_once(peer, problem, seconds)]
    while runs[-1].status == "closed" and len(runs) < 20 and sum(run.seconds for run in runs) < 0.2:
        runs.append(_run_once(peer, problem, seconds))
    return min(runs, key=lambda run: (run.status != "closed", run.seconds))
