"""The published problems of gopt-suite, each as a minimisation."""

import os
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .expression import Expression, parse

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Problem:
    """Minimise `objective` on `box` where every constraint is at most 0."""

    name: str
    box: list[tuple[float, float]]
    objective: Expression
    constraints: list[Expression]
    minimum: float
    tolerance: float


def _entries(path: Path) -> list[dict[str, Any]]:
    return list(tomllib.loads(path.read_text())["problem"]) if path.exists() else []


def _problem(entry: dict[str, Any]) -> Problem:
    box = [(float(low), float(high)) for low, high in entry["box"]]
    data = {key: [float(value) for value in values] for key, values in entry.get("data", {}).items()}
    objective, optimum = parse(entry["objective"], len(box), data), float(entry["optimum"])
    if entry["sense"] == "max":
        objective, optimum = -objective, -optimum
    constraints = [parse(text, len(box), data) for text in entry.get("constraints", [])]
    return Problem(entry["name"], box, objective, constraints, optimum, float(entry.get("tolerance", 1e-8)))


def published() -> list[Problem]:
    """Every problem but the edge cases, and but those whose data are not at hand."""
    elsewhere = Path(os.environ.get("GOPT_SHARED", ROOT.parent / "shared"), "problems", "outside.toml")
    measurements = {entry["name"]: entry["data"] for entry in _entries(elsewhere) if "data" in entry}
    problems = []
    for file in ("papers.toml", "outside.toml"):
        for entry in _entries(ROOT / "gopt-suite" / "data" / file):
            if entry.get("data_elsewhere"):
                if entry["name"] not in measurements:
                    print(f"skipping {entry['name']}: no data in {elsewhere}; set GOPT_SHARED", file=sys.stderr)
                    continue
                entry["data"] = measurements[entry["name"]]
            problems.append(_problem(entry))
    return problems
