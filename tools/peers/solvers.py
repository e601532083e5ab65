"""Each peer on one thread, until the gap is within the problem's tolerance, absolute or relative.

Times are the peers' own figures for the search, without stating the model. Only IBEX's bounds are proofs.
"""

import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .catalogue import Problem
from .expression import ELEMENTARY, FUNCTIONS, OPERATORS, translate


@dataclass(frozen=True)
class Claim:
    """What a peer says about its search."""

    finished: bool
    lower: float
    upper: float
    seconds: float
    boxes: int


def maingo(problem: Problem, seconds: int) -> Claim:
    import maingopy

    operations = {**OPERATORS, **{name: getattr(maingopy, name) for name in (*ELEMENTARY, "min", "max", "pow")}}
    operations["abs"] = maingopy.fabs

    class Model(maingopy.MAiNGOmodel):  # type: ignore[misc]
        def get_variables(self) -> list[Any]:
            return [
                maingopy.OptimizationVariable(maingopy.Bounds(*side), maingopy.VT_CONTINUOUS) for side in problem.box
            ]

        def evaluate(self, variables: list[Any]) -> Any:
            values = maingopy.EvaluationContainer()
            values.objective = translate(problem.objective, variables, operations)
            values.ineq = [translate(constraint, variables, operations) for constraint in problem.constraints]
            return values

    model = Model()  # MAiNGO does not keep it alive
    search = maingopy.MAiNGO(model)
    search.set_option("loggingDestination", maingopy.LOGGING_NONE)
    search.set_option("writeResultFile", 0)
    search.set_option("maxTime", seconds)
    search.set_option("epsilonA", problem.tolerance)
    search.set_option("epsilonR", problem.tolerance)
    search.set_option("deltaIneq", 1e-9)
    finished = search.solve() == maingopy.GLOBALLY_OPTIMAL
    lower, upper = search.get_final_LBD(), search.get_objective_value()
    return Claim(finished, lower, upper, search.get_cpu_solution_time(), int(search.get_iterations()))


def scip(problem: Problem, seconds: int) -> Claim:
    import pyscipopt

    operations = {**OPERATORS, **{name: getattr(pyscipopt, name) for name in ELEMENTARY}}
    operations["abs"] = abs
    operations["min"] = lambda a, b: (a + b - abs(a - b)) / 2
    operations["max"] = lambda a, b: (a + b + abs(a - b)) / 2
    # The plain operator would multiply out the power of a sum, which weakens the relaxation.
    operations["pow"] = lambda base, exponent: pyscipopt.scip.buildGenExprObj(base) ** exponent

    model = pyscipopt.Model()
    model.hideOutput()
    variables = [model.addVar(lb=low, ub=high) for low, high in problem.box]
    # SCIP's objective must be linear, so it minimises a new variable that lies above the function.
    ceiling = model.addVar(lb=None)
    model.setObjective(ceiling)
    model.addCons(translate(problem.objective, variables, operations) - ceiling <= 0)
    for constraint in problem.constraints:
        model.addCons(translate(constraint, variables, operations) <= 0)
    model.setParam("limits/time", seconds)
    for parameter in ("limits/gap", "limits/absgap", "numerics/feastol"):
        model.setParam(parameter, problem.tolerance)
    model.optimize()
    finished = model.getStatus() in ("optimal", "gaplimit")
    return Claim(finished, model.getDualbound(), model.getPrimalbound(), model.getSolvingTime(), model.getNTotalNodes())


def minibex(problem: Problem) -> str:
    """The problem in IBEX's modelling language."""
    forms = {name: f"{name}({{}})" for name in FUNCTIONS} | {"log": "ln({})", "neg": "(-{})"}
    forms |= {"min": "min({},{})", "max": "max({},{})"}
    for name, sign in (("add", "+"), ("sub", "-"), ("mul", "*"), ("truediv", "/"), ("pow", "^")):
        forms[name] = f"(({{}}){sign}({{}}))"
    operations = {name: form.format for name, form in forms.items()}
    variables = [f"x{index}" for index in range(len(problem.box))]
    lines = ["variables"]
    lines += [f"{name} in [{low},{high}];" for name, (low, high) in zip(variables, problem.box, strict=True)]
    lines.append(f"minimize {translate(problem.objective, variables, operations)};")
    if problem.constraints:
        lines += ["constraints", *(f"{translate(c, variables, operations)}<=0;" for c in problem.constraints), "end"]
    return "\n".join(lines) + "\n"


def ibex(problem: Problem, seconds: int, *options: str) -> Claim:
    Path("model.mbx").write_text(minibex(problem))
    command = ["ibexopt", f"-a{problem.tolerance}", f"-r{problem.tolerance}", f"-t{seconds}", *options, "model.mbx"]
    report = subprocess.run(command, capture_output=True, text=True, timeout=seconds + 5, check=False).stdout

    def figure(pattern: str) -> float:
        if found := re.search(pattern, report):
            return float(found[1])
        raise ValueError(f"ibexopt printed nothing like {pattern}")

    lower, upper = figure(r"f\* in\s*\[([^,]+),"), figure(r"f\* in\s*\[[^,]+,([^\]]+)\]")
    spent, boxes = figure(r"cpu time used:\s*(\S+?)s"), figure(r"number of cells:\s*(\d+)")
    return Claim("optimization successful" in report, lower, upper, spent, int(boxes))


def ibex_kkt(problem: Problem, seconds: int) -> Claim:
    return ibex(problem, seconds, "--kkt")


SOLVERS: dict[str, Callable[[Problem, int], Claim]] = {
    "maingo": maingo,
    "scip": scip,
    "ibex": ibex,
    "ibex-kkt": ibex_kkt,
}
