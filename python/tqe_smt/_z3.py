"""z3's expressions. Operators go by their SMT-LIB names, and z3's own parser reads the replies."""

from collections.abc import Hashable, Sequence
from typing import Any

import z3

from ._errors import InputError, InternalError, UnsupportedError
from ._graph import Expansion, Graph

_PLAIN_SORTS = {z3.Z3_BOOL_SORT, z3.Z3_INT_SORT, z3.Z3_REAL_SORT, z3.Z3_BV_SORT}
_CARDINALITIES = {
    z3.Z3_OP_PB_AT_MOST: "<=",
    z3.Z3_OP_PB_AT_LEAST: ">=",
    z3.Z3_OP_PB_LE: "<=",
    z3.Z3_OP_PB_GE: ">=",
    z3.Z3_OP_PB_EQ: "=",
}
_ROTATIONS = {
    z3.Z3_OP_EXT_ROTATE_LEFT: ("bvshl", "bvlshr"),
    z3.Z3_OP_EXT_ROTATE_RIGHT: ("bvlshr", "bvshl"),
}
_DATATYPE_OPERATORS = {z3.Z3_OP_DT_CONSTRUCTOR, z3.Z3_OP_DT_ACCESSOR, z3.Z3_OP_DT_RECOGNISER}
# What z3's simplifier makes of a division, which means the same.
_INTERNAL_NAMES = {f"{name}_i": name for name in ("bvsdiv", "bvudiv", "bvsrem", "bvurem", "bvsmod")}


def _signed(digits: str) -> str:
    return f"(- {digits[1:]})" if digits.startswith("-") else digits


class Z3(Graph):
    """A term is a pointer of z3's C interface, since its Python objects are slow to make."""

    def __init__(self, context: z3.Context) -> None:
        super().__init__()
        self._context, self._c = context, context.ref()
        self._held: list[Any] = []
        self._sort_names: dict[int, str] = {}
        self._declared_sorts: dict[str, Any] = {}
        self._operators: dict[int, str] = {}
        self._functions: dict[str, Any] = {}
        # The datatypes that are being visited, and those of them that are finished.
        self._open: list[int] = []
        self._datatypes: list[tuple[str, str]] = []
        self._are_mutual = False

    def root(self, term: Any, is_boolean: bool) -> Any | None:
        if not isinstance(term, z3.ExprRef):
            return None
        if term.ctx is not self._context:
            raise InputError("the expressions belong to different contexts of z3")
        self._held.append(term)
        return term.as_ast()

    def key(self, term: Any) -> Hashable:
        return term.value  # type: ignore[no-any-return]

    def expand(self, term: Any) -> int | Expansion:
        c = self._c
        kind = z3.Z3_get_ast_kind(c, term)
        if kind == z3.Z3_NUMERAL_AST:
            return self.node(self._numeral(term))
        if kind == z3.Z3_QUANTIFIER_AST:
            return self._quantifier(z3.QuantifierRef(term, self._context))
        if kind != z3.Z3_APP_AST:
            raise InputError("a bound variable of z3 is outside its quantifier")
        pointer = z3.Z3_get_app_decl(c, term)
        count = z3.Z3_get_app_num_args(c, term)
        operands = [z3.Z3_get_app_arg(c, term, place) for place in range(count)]
        if operands and pointer.value in self._operators:
            return self.applying(self._operators[pointer.value], operands)
        kind = z3.Z3_get_decl_kind(c, pointer)
        if kind == z3.Z3_OP_UNINTERPRETED and not operands:
            constant = z3.z3._to_expr_ref(term, self._context)
            return self.symbol(constant, self._sort(constant.sort()))
        if kind == z3.Z3_OP_AGNUM:
            return self.node(z3.Z3_ast_to_string(c, term))
        if kind in (z3.Z3_OP_AND, z3.Z3_OP_OR) and not operands:
            return self.node("true" if kind == z3.Z3_OP_AND else "false")
        declaration = z3.FuncDeclRef(pointer, self._context)
        if kind in _CARDINALITIES:
            return self._cardinality(_CARDINALITIES[kind], declaration.params(), operands)
        if kind in _ROTATIONS:
            return self._rotation(*_ROTATIONS[kind], declaration.range().size(), operands)
        head = self._operator(declaration, kind)
        self._operators[pointer.value] = head
        return self.applying(head, operands)

    def read(self, terms: Sequence[tuple[str | None, str]]) -> list[Any]:
        names = [name or f"value!{place}" for place, (name, _) in enumerate(terms)]
        lets = "".join(f"(let (({n} {t})) " for n, (_, t) in zip(names, terms, strict=True))
        # An equation can hold a term of any sort.
        equations = " ".join(f"(= {name} {name})" for name in names)
        script = f"(assert {lets}(and true {equations}){')' * len(terms)})"
        meanings = {**self.constants(), **self._functions}
        try:
            [whole] = z3.parse_smt2_string(script, self._declared_sorts, meanings, self._context)
        except z3.Z3Exception as error:
            raise InternalError(f"z3 cannot read the answer: {error}") from error
        return [whole.arg(1 + place).arg(0) for place in range(len(terms))]

    def read_values(self, values: Sequence[str]) -> list[Any]:
        return [z3.simplify(value) for value in super().read_values(values)]

    def _numeral(self, term: Any) -> str:
        sort = z3.Z3_get_sort(self._c, term)
        kind = z3.Z3_get_sort_kind(self._c, sort)
        if kind not in _PLAIN_SORTS:
            raise UnsupportedError(f"unsupported sort {z3.Z3_sort_to_string(self._c, sort)}")
        digits: str = z3.Z3_get_numeral_string(self._c, term)
        if kind == z3.Z3_BV_SORT:
            return f"(_ bv{digits} {z3.Z3_get_bv_sort_size(self._c, sort)})"
        if kind == z3.Z3_INT_SORT:
            return _signed(digits)
        top, _, bottom = digits.partition("/")
        return f"(/ {_signed(top + '.0')} {bottom}.0)" if bottom else _signed(top + ".0")

    def _quantifier(self, term: Any) -> Expansion:
        if term.is_lambda():
            raise UnsupportedError("unsupported: z3's Lambda")
        places = range(term.num_vars())
        bound = [z3.FreshConst(term.var_sort(at), term.var_name(at)) for at in places]
        body = z3.substitute_vars(term.body(), *reversed(bound))
        self._held += [body, *bound]
        symbols = [self.add(constant.as_ast()) for constant in bound]
        for place, constant in enumerate(bound):
            self.originals[self.name(constant)] = term.var_name(place)
        quantifier = "forall" if term.is_forall() else "exists"
        return Expansion([body.as_ast()], lambda nodes: self.binder(quantifier, symbols, nodes[0]))

    def _cardinality(self, relation: str, numbers: list[Any], operands: list[Any]) -> Expansion:
        bound, *weights = (self.node(_signed(str(number))) for number in numbers)
        zero, weights = self.node("0"), weights or [self.node("1")] * len(operands)

        def build(nodes: list[int]) -> int:
            terms = (self.node("ite", *pair, zero) for pair in zip(nodes, weights, strict=True))
            return self.node(relation, self.node("+", zero, *terms), bound)

        return Expansion(operands, build)

    def _rotation(self, forth: str, back: str, width: int, operands: list[Any]) -> Expansion:
        def build(nodes: list[int]) -> int:
            size = self.node(f"(_ bv{width} {width})")
            steps = self.node("bvurem", nodes[1], size)
            wrapped = self.node(back, nodes[0], self.node("bvsub", size, steps))
            return self.node("bvor", self.node(forth, nodes[0], steps), wrapped)

        return Expansion(operands, build)

    def _operator(self, declaration: Any, kind: int) -> str:
        if kind == z3.Z3_OP_UNINTERPRETED:
            arguments = [self._sort(declaration.domain(at)) for at in range(declaration.arity())]
            name = self.function(declaration, arguments, self._sort(declaration.range()))
            self._functions[name] = declaration
            return name
        if kind == z3.Z3_OP_DT_IS:
            return f"(_ is {self._operator(declaration.params()[0], z3.Z3_OP_DT_CONSTRUCTOR)})"
        if kind in _DATATYPE_OPERATORS:
            is_constructor = kind == z3.Z3_OP_DT_CONSTRUCTOR
            self._sort(declaration.range() if is_constructor else declaration.domain(0))
            return self._operators[declaration.ast.value]
        if kind == z3.Z3_OP_CONST_ARRAY:
            return f"(as const {self._sort(declaration.range())})"
        name = str(declaration.name())
        indices = declaration.params()
        if kind == z3.Z3_OP_RECURSIVE or not all(isinstance(index, int) for index in indices):
            raise UnsupportedError(f"unsupported operator {name}")
        name = _INTERNAL_NAMES.get(name, name)
        return f"(_ {name} {' '.join(map(str, indices))})" if indices else name

    def _sort(self, sort: Any) -> str:
        key = sort.ast.value
        if key in self._sort_names:
            self._are_mutual |= key in self._open[:-1]
            return self._sort_names[key]
        self._held.append(sort)
        kind = sort.kind()
        if kind == z3.Z3_ARRAY_SORT and sort.sexpr().startswith("(Array"):
            return f"(Array {self._sort(sort.domain())} {self._sort(sort.range())})"
        if kind not in (*_PLAIN_SORTS, z3.Z3_UNINTERPRETED_SORT, z3.Z3_DATATYPE_SORT):
            raise UnsupportedError(f"unsupported sort {sort}")
        name: str = sort.sexpr() if kind in _PLAIN_SORTS else self.fresh(sort)
        self._sort_names[key] = name
        if kind not in _PLAIN_SORTS:
            self._declared_sorts[name] = sort
        if kind == z3.Z3_UNINTERPRETED_SORT:
            self.commands.append(f"(declare-sort {name} 0)")
        if kind == z3.Z3_DATATYPE_SORT:
            self._declare_datatype(name, sort)
        return name

    def _member(self, declaration: Any) -> str:
        name = self._operators[declaration.ast.value] = self.fresh(declaration)
        self._functions[name] = declaration
        return name

    def _declare_datatype(self, name: str, sort: Any) -> None:
        self._open.append(sort.ast.value)
        constructors = []
        for place in range(sort.num_constructors()):
            constructor, tester = sort.constructor(place), sort.recognizer(place)
            own = self._member(constructor)
            self._operators[tester.ast.value] = f"(_ is {own})"
            self._held.append(tester)
            accessors = [sort.accessor(place, at) for at in range(constructor.arity())]
            fields = (f" ({self._member(a)} {self._sort(a.range())})" for a in accessors)
            constructors.append(f"({own}{''.join(fields)})")
        self._datatypes.append((f"({name} 0)", f"({' '.join(constructors)})"))
        self._open.pop()
        if not self._open:
            for group in [self._datatypes] if self._are_mutual else [[d] for d in self._datatypes]:
                names, bodies = map(" ".join, zip(*group, strict=True))
                self.commands.append(f"(declare-datatypes ({names}) ({bodies}))")
            self._datatypes, self._are_mutual = [], False
