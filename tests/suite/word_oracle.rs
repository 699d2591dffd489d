//! Evaluates the text of a formula over narrow bit-vectors by brute force, and makes random ones.

/// A width and a value. A Boolean has the width zero.
pub type Word = (u32, u64);

pub enum Tree {
    Leaf(String),
    List(Vec<Tree>),
}

/// Each expression in the text.
pub fn parse(text: &str) -> Vec<Tree> {
    let mut open = vec![Vec::new()];
    for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let tree = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => Tree::List(open.pop().unwrap()),
            _ => Tree::Leaf(token.into()),
        };
        open.last_mut().unwrap().push(tree);
    }
    open.pop().unwrap()
}

fn word(width: u32, value: i128) -> Word {
    (width, value.rem_euclid(1 << width) as u64)
}

fn signed((width, value): Word) -> i128 {
    i128::from(value) - (i128::from(value >> (width - 1)) << width)
}

fn truth(holds: bool) -> Word {
    (0, holds.into())
}

fn binary(name: &str, left: Word, right: Word) -> Word {
    let (width, a, b) = (left.0, i128::from(left.1), i128::from(right.1));
    let (s, t) = if width == 0 { (0, 0) } else { (signed(left), signed(right)) };
    let overflows = |exact: i128| truth(signed(word(width, exact)) != exact);
    let value = match name {
        "and" => return truth(a & b == 1),
        "or" => return truth(a | b == 1),
        "=" => return truth(a == b),
        "distinct" => return truth(a != b),
        "bvult" => return truth(a < b),
        "bvule" => return truth(a <= b),
        "bvugt" => return truth(a > b),
        "bvuge" => return truth(a >= b),
        "bvslt" => return truth(s < t),
        "bvsle" => return truth(s <= t),
        "bvsgt" => return truth(s > t),
        "bvsge" => return truth(s >= t),
        "bvuaddo" => return truth((a + b) >> width != 0),
        "bvumulo" => return truth((a * b) >> width != 0),
        "bvsaddo" => return overflows(s + t),
        "bvssubo" => return overflows(s - t),
        "bvsmulo" => return overflows(s * t),
        "concat" => return word(width + right.0, a << right.0 | b),
        "bvadd" => a + b,
        "bvsub" => a - b,
        "bvmul" => a * b,
        "bvand" => a & b,
        "bvor" => a | b,
        "bvxor" => a ^ b,
        "bvudiv" => a.checked_div(b).unwrap_or(-1),
        "bvurem" => a.checked_rem(b).unwrap_or(a),
        "bvsdiv" => s.checked_div(t).unwrap_or(if s < 0 { 1 } else { -1 }),
        "bvsrem" => s.checked_rem(t).unwrap_or(s),
        "bvsmod" if t == 0 => s,
        "bvsmod" => (s % t + t) % t,
        "bvshl" => a << b.min(32),
        "bvlshr" => a >> b.min(32),
        "bvashr" => s >> b.min(32),
        _ => panic!("unknown operator {name}"),
    };
    word(width, value)
}

impl Tree {
    fn items(&self) -> &[Tree] {
        if let Tree::List(items) = self { items } else { &[] }
    }

    fn name(&self) -> &str {
        if let Tree::Leaf(name) = self { name } else { "" }
    }

    fn index(&self, place: usize) -> u32 {
        self.items()[2 + place].name().parse().unwrap()
    }

    /// Whether it has the value `wanted` for some values of the `binders`.
    fn reaches<'a>(
        &'a self,
        wanted: Word,
        binders: &'a [Tree],
        scope: &mut Vec<(&'a str, Word)>,
    ) -> bool {
        let Some((first, rest)) = binders.split_first() else { return self.value(scope) == wanted };
        let width = first.items()[1].index(0);
        (0..1 << width).any(|value| {
            scope.push((first.items()[0].name(), (width, value)));
            let found = self.reaches(wanted, rest, scope);
            scope.pop();
            found
        })
    }

    pub fn value<'a>(&'a self, scope: &mut Vec<(&'a str, Word)>) -> Word {
        let Some((head, rest)) = self.items().split_first() else {
            let name = self.name();
            let digits = |radix| u64::from_str_radix(&name[2..], radix).unwrap();
            return match name.get(..2) {
                Some("#b") => (name.len() as u32 - 2, digits(2)),
                Some("#x") => (4 * (name.len() as u32 - 2), digits(16)),
                _ if name == "true" || name == "false" => truth(name == "true"),
                _ => scope.iter().rev().find(|own| own.0 == name).expect(name).1,
            };
        };
        match head.name() {
            "exists" => return truth(rest[1].reaches(truth(true), rest[0].items(), scope)),
            "forall" => return truth(!rest[1].reaches(truth(false), rest[0].items(), scope)),
            "let" => {
                let (known, pairs) = (scope.len(), rest[0].items().iter().map(Tree::items));
                let bound: Vec<_> = pairs.map(|own| (own[0].name(), own[1].value(scope))).collect();
                scope.extend(bound);
                let value = rest[1].value(scope);
                scope.truncate(known);
                return value;
            }
            _ => {}
        }
        let all: Vec<_> = rest.iter().map(|own| own.value(scope)).collect();
        let (width, first) = (all[0].0, i128::from(all[0].1));
        match head.items().get(1).unwrap_or(head).name() {
            "not" => truth(first == 0),
            "ite" => all[2 - first as usize],
            "bvnot" => word(width, !first),
            "bvneg" => word(width, -first),
            "extract" => word(head.index(0) - head.index(1) + 1, first >> head.index(1)),
            "zero_extend" => word(width + head.index(0), first),
            "sign_extend" => word(width + head.index(0), signed(all[0])),
            name => all.into_iter().reduce(|left, right| binary(name, left, right)).unwrap(),
        }
    }
}

pub const OPERATORS: [&str; 14] = [
    "bvadd", "bvsub", "bvand", "bvor", "bvxor", "bvmul", "bvshl", "bvlshr", "bvashr", "bvudiv",
    "bvurem", "bvsdiv", "bvsrem", "bvsmod",
];
pub const RELATIONS: [&str; 10] =
    ["=", "distinct", "bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt", "bvsge"];

pub struct Generator {
    state: u64,
    /// How many of the [`OPERATORS`] it uses.
    operators: usize,
    pub width: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let (operators, width) =
            ([2, 5, 14][seed as usize % 3], [3, 1, 3, 2, 4][seed as usize % 5]);
        Generator { state: seed.wrapping_mul(0x9e37_79b9_7f4a_7c15), operators, width }
    }

    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as usize % count
    }

    /// Over the names, which are one letter each.
    pub fn term(&mut self, names: &str, width: usize, depth: usize) -> String {
        if depth == 0 {
            let name = &names[self.below(names.len())..][..1];
            return match self.width.checked_sub(width) {
                _ if self.below(4) == 0 => format!("#b{:0width$b}", self.below(1 << width)),
                Some(spare) => {
                    let low = self.below(spare + 1);
                    format!("((_ extract {} {low}) {name})", low + width - 1)
                }
                None => format!("((_ zero_extend {}) {name})", width - self.width),
            };
        }
        let (choice, cut, operator) =
            (self.below(14), 1 + self.below(width), self.below(self.operators));
        let mut inner = |width| {
            let depth = self.below(depth);
            self.term(names, width, depth)
        };
        match choice {
            0 => format!("(bvnot {})", inner(width)),
            1 => format!("(bvneg {})", inner(width)),
            2 if cut < width => format!("(concat {} {})", inner(cut), inner(width - cut)),
            3 => format!("((_ sign_extend {}) {})", width - cut, inner(cut)),
            4 => format!("((_ zero_extend {}) {})", width - cut, inner(cut)),
            5 => format!("((_ extract {} {}) {})", width - 1 + cut % 2, cut % 2, inner(width + 1)),
            6 => format!(
                "(ite (bvult {} {}) {} {})",
                inner(cut),
                inner(cut),
                inner(width),
                inner(width)
            ),
            _ => format!("({} {} {})", OPERATORS[operator], inner(width), inner(width)),
        }
    }

    pub fn atom(&mut self, names: &str, depth: usize) -> String {
        let overflows = ["bvuaddo", "bvumulo", "bvsaddo", "bvssubo", "bvsmulo"];
        let relation = match self.below(16) {
            0 => overflows[self.below(5)],
            1..6 => "=",
            other => RELATIONS[other - 6],
        };
        let depths = [self.below(depth + 1), self.below(depth + 1)];
        let [left, right] = depths.map(|depth| self.term(names, self.width, depth));
        format!("({relation} {left} {right})")
    }

    /// Over `a` and `b`, with a quantifier for each letter of `bound`.
    pub fn formula(&mut self, names: &str, bound: &str) -> String {
        let Some((name, rest)) = bound.split_at_checked(1) else { return self.atom(names, 2) };
        let names = &format!("{name}{name}{names}");
        let (first, second, third) =
            (self.atom(names, 2), self.atom(names, 1), self.formula(names, rest));
        let body = match self.below(4) {
            0 => format!("(and {first} (or {second} {third}))"),
            1 => format!("(and {first} {third})"),
            _ => format!("(and {first} {second} {third})"),
        };
        let negation = if self.below(2) == 0 { "not" } else { "and" };
        format!("({negation} (exists (({name} (_ BitVec {}))) {body}))", self.width)
    }
}
