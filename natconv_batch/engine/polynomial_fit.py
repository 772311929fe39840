"""Replace a costly function of one narrow variable by a polynomial that is as good.

Air's Prandtl number hardly varies, so Churchill's ψ(Pr)^(8/27), which takes two logarithms and two
exponentials, is ten multiplications instead.
"""

import operator
from functools import cache
from typing import Any

import numpy as np

from natconv_batch.formula import Formula, Value, polynomial
from natconv_batch.kernels.layout import POLYNOMIAL_TERMS

_ACCURACY = 1e-12
_OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
_NODES = np.cos(np.pi * (np.arange(POLYNOMIAL_TERMS) + 0.5) / POLYNOMIAL_TERMS)  # Chebyshev's
_POINTS = np.r_[_NODES, np.linspace(-1, 1, 41)]
_POWERS = np.vander(_POINTS, POLYNOMIAL_TERMS, increasing=True)


# A formula as nested tuples, which are equal where the formulas are alike. The variable is its range.
Sketch = float | tuple[str, "Sketch", "Sketch"]


def _sketch(value: Value, variables: set[Formula]) -> Sketch:
    if not isinstance(value, Formula):
        return value
    if value.op == "named":
        return _sketch(value.args[0], variables)
    if value.op == "within":
        variables.add(value)
        return "within", value.data[0], value.data[1]
    if value.op not in _OPERATORS:
        raise KeyError(value.op)
    return value.op, _sketch(value.args[0], variables), _sketch(value.args[1], variables)


def _sampled(sketch: Any) -> Any:
    if not isinstance(sketch, tuple):
        return sketch
    op, x, y = sketch
    return (x + y) / 2 + (y - x) / 2 * _POINTS if op == "within" else _OPERATORS[op](_sampled(x), _sampled(y))


@cache
def _coefficients(sketch: Sketch) -> list[float] | None:
    with np.errstate(all="ignore"):
        exact = _sampled(sketch)
    coefficients = np.linalg.solve(_POWERS[:POLYNOMIAL_TERMS], exact[:POLYNOMIAL_TERMS])
    holds = (np.abs(_POWERS @ coefficients - exact) <= _ACCURACY * np.abs(exact)).all()
    return coefficients.tolist() if holds else None


def as_polynomial(formula: Formula) -> Formula | None:
    """None unless the formula is plain arithmetic on one `within`, and the fit holds throughout."""
    variables: set[Formula] = set()
    try:
        sketch = _sketch(formula, variables)
        coefficients = _coefficients(sketch) if len(variables) == 1 else None
    except (KeyError, ArithmeticError):
        return None
    if coefficients is None:
        return None
    (variable,) = variables
    low, high = variable.data
    return polynomial((variable - (low + high) / 2) * (2 / (high - low)), coefficients)
