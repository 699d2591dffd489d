"""pySMT's formulas."""

from collections.abc import Hashable
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

from pysmt import operators, typing
from pysmt.fnode import FNode

from ._errors import InputError, UnsupportedError
from ._graph import Expansion
from ._reader import Reader
from ._syntax import Tree, exact, numeral

# SMT-LIB's name, the type of node if there is one, and the method that makes it.
_OPERATORS = [
    ("and", "AND", "And"),
    ("or", "OR", "Or"),
    ("not", "NOT", "Not"),
    ("=>", "IMPLIES", "Implies"),
    ("xor", None, "Xor"),
    ("=", "IFF", "EqualsOrIff"),
    ("=", "EQUALS", "EqualsOrIff"),
    ("distinct", None, "AllDifferent"),
    ("ite", "ITE", "Ite"),
    ("+", "PLUS", "Plus"),
    ("-", "MINUS", "Minus"),
    ("*", "TIMES", "Times"),
    ("/", "DIV", "Div"),
    ("div", None, "Div"),
    ("^", "POW", "Pow"),
    ("<=", "LE", "LE"),
    ("<", "LT", "LT"),
    (">=", None, "GE"),
    (">", None, "GT"),
    ("to_real", "TOREAL", "ToReal"),
    ("select", "ARRAY_SELECT", "Select"),
    ("store", "ARRAY_STORE", "Store"),
    ("concat", "BV_CONCAT", "BVConcat"),
    ("bvshl", "BV_LSHL", "BVLShl"),
    ("bv2nat", "BV_TONATURAL", "BVToNatural"),
    ("ubv_to_int", None, "BVToNatural"),
    *(
        (f"bv{name.lower()}", f"BV_{name.upper()}", f"BV{name}")
        for name in [
            "Not",
            "And",
            "Or",
            "Xor",
            "Neg",
            "Add",
            "Sub",
            "Mul",
            "UDiv",
            "URem",
            "SDiv",
            "SRem",
            "LShr",
            "AShr",
            "Comp",
        ]
        + ["ULT", "ULE", "SLT", "SLE"]
    ),
    *((f"bv{name.lower()}", None, f"BV{name}") for name in ["UGT", "UGE", "SGT", "SGE", "SMod"]),
    *((f"bv{name.lower()}", None, f"BV{name}") for name in ["Nand", "Nor", "Xnor"]),
]
_INDEXED = [
    ("rotate_left", "BV_ROL", "BVRol"),
    ("rotate_right", "BV_ROR", "BVRor"),
    ("zero_extend", "BV_ZEXT", "BVZExt"),
    ("sign_extend", "BV_SEXT", "BVSExt"),
    ("repeat", None, "BVRepeat"),
]
_NAMES = {getattr(operators, kind): name for name, kind, _ in _OPERATORS + _INDEXED if kind}
_METHODS = {name: method for name, _, method in _OPERATORS + _INDEXED}
_PLAIN_SORTS = {"Bool": typing.BOOL, "Int": typing.INT, "Real": typing.REAL}


class PySMT(Reader):
    def __init__(self, environment: Any) -> None:
        super().__init__()
        self._environment, self._make = environment, environment.formula_manager
        self._names: dict[Any, str] = {}

    def root(self, term: Any, is_boolean: bool) -> Any | None:
        if isinstance(term, FNode) and self._make.formulae.get(term._content) is not term:
            raise InputError("the formula belongs to another environment of pySMT")
        return term if isinstance(term, FNode) else None

    def key(self, term: Any) -> Hashable:
        return id(term)

    def expand(self, term: Any) -> int | Expansion:
        kind, operands = term.node_type(), term.args()
        if term.is_symbol():
            return self.symbol(term, self._sort(term.symbol_type()))
        if kind == operators.BOOL_CONSTANT:
            return self.node(str(term.constant_value()).lower())
        if kind in (operators.INT_CONSTANT, operators.REAL_CONSTANT):
            return self.node(numeral(exact(term.constant_value()), kind != operators.INT_CONSTANT))
        if kind == operators.BV_CONSTANT:
            return self.node(f"#b{term.bv_bin_str()}")
        if term.is_quantifier():
            quantifier = "forall" if term.is_forall() else "exists"
            symbols = [self.add(variable) for variable in term.quantifier_vars()]
            return Expansion(operands, lambda nodes: self.binder(quantifier, symbols, nodes[0]))
        if kind == operators.ARRAY_VALUE:
            return Expansion(operands, lambda nodes: self._array(self._type(term), nodes))
        return self.applying(self._head(term), operands)

    def _type(self, term: Any) -> Any:
        return self._environment.stc.get_type(term)

    def _array(self, sort: Any, nodes: list[int]) -> int:
        array = self.node(f"(as const {self._sort(sort)})", nodes[0])
        for index, value in zip(nodes[1::2], nodes[2::2], strict=True):
            array = self.node("store", array, index, value)
        return array

    def _head(self, term: Any) -> str:
        kind = term.node_type()
        if kind == operators.FUNCTION:
            function = term.function_name()
            if function not in self._names:
                sort = function.symbol_type()
                arguments = [self._sort(argument) for argument in sort.param_types]
                result = self._sort(sort.return_type)
                self._names[function] = self.function(function, arguments, result)
            return self._names[function]
        if kind == operators.DIV and self._type(term).is_int_type():
            return "div"
        if kind == operators.BV_EXTRACT:
            return f"(_ extract {term.bv_extract_end()} {term.bv_extract_start()})"
        if kind in (operators.BV_ROL, operators.BV_ROR):
            return f"(_ {_NAMES[kind]} {term.bv_rotation_step()})"
        if kind in (operators.BV_ZEXT, operators.BV_SEXT):
            return f"(_ {_NAMES[kind]} {term.bv_extend_step()})"
        if kind not in _NAMES:
            raise UnsupportedError(f"unsupported operator {operators.op_to_str(kind)}")
        return _NAMES[kind]

    def _sort(self, sort: Any) -> str:
        if sort in _PLAIN_SORTS.values():
            return str(sort)
        if sort.is_bv_type():
            return f"(_ BitVec {sort.width})"
        if sort.is_array_type():
            return f"(Array {self._sort(sort.index_type)} {self._sort(sort.elem_type)})"
        if sort.is_string_type() or sort.is_function_type():
            raise UnsupportedError(f"unsupported sort {sort}")
        if sort not in self._names:
            self._names[sort] = self.fresh(sort)
            self.commands.append(f"(declare-sort {self._names[sort]} 0)")
        return self._names[sort]

    def _read_sort(self, sort: Any) -> Any:
        if isinstance(sort, str):
            return _PLAIN_SORTS.get(sort) or self.originals[sort]
        if sort[0] == "Array":
            return self._environment.type_manager.ArrayType(*map(self._read_sort, sort[1:]))
        return self._environment.type_manager.BVType(int(sort[2]))

    def bound_symbol(self, sort: Tree) -> Any:
        return self._make.FreshSymbol(self._read_sort(sort))

    def numeral(self, value: Fraction, is_real: bool) -> Any:
        return self._make.Real(value) if is_real else self._make.Int(int(value))

    def apply(self, head: Tree, operands: list[Any]) -> Any:
        make = self._make
        if not isinstance(head, str):
            return self._apply_indexed(head, operands)
        if head in ("true", "false"):
            return make.Bool(head == "true")
        if head.startswith("#"):
            bits = 4 if head[1] == "x" else 1
            return make.BV(int(head[2:], 2**bits), bits * len(head[2:]))
        if head in self.originals:
            return make.Function(self.originals[head], operands)
        if head in ("exists", "forall"):
            return (make.Exists if head == "exists" else make.ForAll)(operands[:-1], operands[-1])
        if head == "mod":
            return make.Minus(operands[0], make.Times(operands[1], make.Div(*operands)))
        if head in ("-", "abs") and len(operands) == 1:
            return self._apply_unary(head, operands[0])
        if head == "/" and all(operand.is_constant() for operand in operands):
            top, bottom = (exact(operand.constant_value()) for operand in operands)
            if bottom:
                return make.Real(Fraction(top) / bottom)
        if head not in _METHODS:
            raise UnsupportedError(f"the answer needs {head}, which pySMT lacks")
        method = getattr(make, _METHODS[head])
        if head in ("=", "<", "<=", ">", ">="):
            return make.And(method(*pair) for pair in pairwise(operands))
        return reduce(method, operands) if head in ("-", "xor") else method(*operands)

    def _apply_unary(self, head: str, operand: Any) -> Any:
        is_real = self._type(operand).is_real_type()
        if operand.is_constant():
            value = Fraction(exact(operand.constant_value()))
            return self.numeral(-value if head == "-" else abs(value), is_real)
        negated = self._make.Times(self.numeral(Fraction(-1), is_real), operand)
        return negated if head == "-" else self._make.Max(operand, negated)

    def _apply_indexed(self, head: list[Any], operands: list[Any]) -> Any:
        _, name, *indices = head
        if name == "const":
            return self._make.Array(self._read_sort(indices[0]).index_type, operands[0])
        if name == "extract":
            return self._make.BVExtract(operands[0], int(indices[1]), int(indices[0]))
        if not operands and name.startswith("bv"):
            return self._make.BV(int(name[2:]), int(indices[0]))
        if name not in _METHODS:
            raise UnsupportedError(f"the answer needs {name}, which pySMT lacks")
        return getattr(self._make, _METHODS[name])(operands[0], int(indices[0]))
