"""sympy expressions as exact text of the equation language."""

import re
from collections.abc import Iterable
from typing import Any

from . import _core, _exact

#: Functions that mean the same on the real line under the name on the right.
FUNCTIONS = {
    name: name
    for name in [
        "sin",
        "cos",
        "tan",
        "cot",
        "sec",
        "csc",
        "sinh",
        "cosh",
        "tanh",
        "coth",
        "sech",
        "csch",
        "asin",
        "acos",
        "atan",
        "asinh",
        "acosh",
        "atanh",
        "exp",
        "log",
        "log2",
        "log10",
        "log1p",
        "expm1",
        "sign",
        "floor",
        "erf",
        "erfc",
        "gamma",
        "airyai",
        "airyaiprime",
        "airybi",
        "airybiprime",
        "besselj",
        "bessely",
        "besseli",
        "besselk",
    ]
} | {"Abs": "abs", "Min": "min", "Max": "max", "ceiling": "ceil"}
FUNCTIONS |= {"chebyshevt": "T", "chebyshevu": "U"}

#: Functions and constants that are written out in others.
FORMULAS = {
    "Pi": "pi",
    "Exp1": "exp(1)",
    "ImaginaryUnit": "I",
    "GoldenRatio": "((1 + sqrt(5))/2)",
    "asec": "acos(1/{0})",
    "acsc": "asin(1/{0})",
    "acoth": "atanh(1/{0})",
    "factorial": "gamma({0} + 1)",
}

#: Names that the language reads as variables alone, but not beside what is written here.
TAKEN = {name.lower() for name in FUNCTIONS.values()} - {"t", "u"}


def natural_order(name: str) -> list[Any]:
    """``x2`` comes before ``x10``."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"([0-9]+)", name))]


class Names:
    """Stand-ins for the names that the equation language would refuse or misread."""

    def __init__(self) -> None:
        self.stand_ins: dict[str, str] = {}
        self.symbols: dict[str, Any] = {}

    def of(self, name: str) -> str:
        """What the language is given for this name."""
        if name not in self.stand_ins:
            is_taken = name in ("I", "T", "U") or name.lower() in TAKEN
            if not is_taken and name.isascii() and _core.is_name(name):
                return name
            self.stand_ins[name] = f"symbol{len(self.stand_ins) + 1}_"
        return self.stand_ins[name]

    def known(self, name: str) -> str:
        """The same for a name that may be one of a text, which must stay as it is written."""
        return self.stand_ins.get(name, name)

    def within(self, text: str) -> str:
        """Text that stands beside sympy's, in which a symbol's name means that symbol."""
        return re.sub(r"\b[^\W\d]\w*\b(?!\s*\()", lambda name: self.known(name[0]), text)

    def of_symbol(self, symbol: Any) -> str:
        if self.symbols.setdefault(str(symbol), symbol) != symbol:
            raise ValueError(f"two different symbols are both called {symbol}")
        return self.of(str(symbol))

    def free(self, parameters: Iterable[str]) -> list[str]:
        """The names of the symbols that are no parameters."""
        return sorted(self.symbols.keys() - set(parameters), key=natural_order)


def equation(given: Any, names: Names) -> str:
    """An expression, a ``Poly`` or an ``Eq``."""
    import sympy

    if isinstance(given, sympy.Equality):
        return f"{expression(given.lhs, names)} = {expression(given.rhs, names)}"
    if isinstance(given, sympy.logic.boolalg.BooleanAtom):
        raise ValueError(f"sympy has already decided that it is {given}")
    return expression(given, names)


def expression(given: Any, names: Names) -> str:
    if given.is_Poly and given.domain.characteristic():
        raise ValueError(f"the polynomial is over {given.domain}, and not over the complex numbers")
    try:
        return _operand(given.as_expr() if given.is_Poly else given, names)
    except RecursionError:
        raise ValueError("the expression is nested too deeply; give it as text") from None


def _operand(node: Any, names: Names) -> str:
    """Text that can stand beside any operator."""
    kind = type(node).__name__
    if node.is_Symbol or kind == "Indexed":
        return names.of_symbol(node)
    if node.is_Rational or node.is_Float:
        return _exact.text(_exact.fraction(node, "a number"))
    if kind in ("Sum", "Product", "Derivative", "Integral", "UnevaluatedExpr"):
        done = node.doit()
        if not done.has(type(node)):
            return _operand(done, names)
    is_sympys = type(node).__module__ is not None and type(node).__module__.startswith("sympy.")
    is_known = node.is_Add or node.is_Mul or node.is_Pow or kind in FUNCTIONS or kind in FORMULAS
    if not (is_known and is_sympys):
        raise ValueError(
            f"the equation language has nothing for sympy's {kind}, in {node!s:.60}; "
            "a Python function from sympy.lambdify can be solved without proof"
        )
    parts = [_operand(part, names) for part in node.args]
    if kind == "log" and len(parts) == 2:
        return f"(log({parts[0]})/log({parts[1]}))"
    if kind in FUNCTIONS:
        return f"{FUNCTIONS[kind]}({', '.join(parts)})"
    if kind in FORMULAS:
        return FORMULAS[kind].format(*parts)
    if node.is_Pow and node.exp.is_Rational and node.exp.q == 2:
        return f"(sqrt({parts[0]})^({node.exp.p}))"
    return f"({(' + ' if node.is_Add else '*' if node.is_Mul else '^').join(parts)})"
