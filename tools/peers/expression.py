"""The catalogue's Python text as a tree, and that tree in a solver's own terms."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

Operations: TypeAlias = Mapping[str, Callable[..., Any]]

OPERATORS: Operations = {name: getattr(operator, name) for name in ("add", "sub", "mul", "truediv", "pow", "neg")}
ELEMENTARY = ("sin", "cos", "exp", "log", "sqrt")
FUNCTIONS: Operations = {name: getattr(math, name) for name in ELEMENTARY} | {"abs": abs, "min": min, "max": max}


def _binary(name: str, *, reflected: bool = False) -> Callable[[Node, Expression], Node]:
    return lambda node, other: Node(name, (other, node) if reflected else (node, other))


@dataclass(frozen=True)
class Node:
    """An operation of `OPERATORS` or `FUNCTIONS`, or "variable" with its index."""

    name: str
    operands: tuple[Expression, ...]

    __add__, __radd__ = _binary("add"), _binary("add", reflected=True)
    __sub__, __rsub__ = _binary("sub"), _binary("sub", reflected=True)
    __mul__, __rmul__ = _binary("mul"), _binary("mul", reflected=True)
    __truediv__, __rtruediv__ = _binary("truediv"), _binary("truediv", reflected=True)
    __pow__ = _binary("pow")

    def __neg__(self) -> Node:
        return Node("neg", (self,))


Expression: TypeAlias = Node | float


def _function(name: str) -> Callable[..., Any]:
    def call(*operands: Expression) -> Any:
        return Node(name, operands) if any(isinstance(o, Node) for o in operands) else FUNCTIONS[name](*operands)

    return call


def _fold(name: str) -> Callable[[Any], Any]:
    """Unlike Python's `sum` and `prod`, the result starts from the first term and not from 0 or 1."""

    def fold(terms: Any) -> Any:
        total, *rest = terms
        for term in rest:
            total = OPERATORS[name](total, term)
        return total

    return fold


def parse(text: str, dimension: int, data: Mapping[str, Sequence[float]]) -> Expression:
    """Runs the text as Python, so it must be the project's own. Constants are folded in floating point."""
    names: dict[str, Any] = {name: _function(name) for name in FUNCTIONS}
    names |= {"pi": math.pi, "e": math.e, "sum": _fold("add"), "prod": _fold("mul"), **data}
    names["x"] = [Node("variable", (index,)) for index in range(dimension)]
    expression: Expression = eval(text, names)
    return expression


def translate(expression: Expression, variables: Sequence[Any], operations: Operations) -> Any:
    """Rebuilds the expression from a solver's variables and operations."""
    match expression:
        case Node("variable", (int(index),)):
            return variables[index]
        case Node(name, operands):
            return operations[name](*(translate(operand, variables, operations) for operand in operands))
        case _:
            return expression
