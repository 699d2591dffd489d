//! The theories that we lack, recognised by their names so that an error can say which one.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Theory {
    #[error("arrays as functions")]
    ArrayFunctions,
    #[error("strings and sequences")]
    Strings,
    #[error("codatatypes, and built-in lists and tuples")]
    Codatatypes,
    #[error("floating point")]
    FloatingPoint,
    #[error("sets and bags")]
    Sets,
    #[error("finite fields")]
    FiniteFields,
    #[error("pseudo-Boolean constraints")]
    PseudoBoolean,
    #[error("transcendental functions")]
    Transcendental,
    #[error("powers whose exponent is not a constant, or is negative on integers")]
    Powers,
    #[error("recursive functions")]
    Recursion,
    #[error("special relations")]
    Relations,
    #[error("separation logic")]
    Separation,
    #[error("higher-order and polymorphic terms")]
    HigherOrder,
}

impl Theory {
    pub fn of_sort(name: &str) -> Option<Theory> {
        Some(match name {
            "String" | "Seq" | "RegLan" | "RegEx" | "Unicode" => Theory::Strings,
            "List" | "Tuple" => Theory::Codatatypes,
            "FloatingPoint" | "RoundingMode" | "Float16" | "Float32" | "Float64" | "Float128" => {
                Theory::FloatingPoint
            }
            "Set" | "Bag" | "Relation" => Theory::Sets,
            "FiniteField" => Theory::FiniteFields,
            "->" => Theory::HigherOrder,
            _ => return None,
        })
    }

    /// For a name that the script has not declared.
    pub fn of_function(name: &str) -> Option<Theory> {
        Some(match name.split_once('.').map_or(name, |(family, _)| family) {
            "lambda" | "as-array" | "map" | "default" | "array-ext" | "eqrange" => {
                Theory::ArrayFunctions
            }
            family if family.starts_with("roundNearest") || family.starts_with("roundToward") => {
                Theory::FloatingPoint
            }
            "str" | "seq" | "re" | "char" | "int" => Theory::Strings,
            "tuple" | "nil" | "insert" | "head" | "tail" => Theory::Codatatypes,
            "fp" | "to_fp" | "to_fp_unsigned" | "NaN" | "+oo" | "-oo" | "+zero" | "-zero"
            | "RNE" | "RNA" | "RTP" | "RTN" | "RTZ" => Theory::FloatingPoint,
            "set" | "bag" | "rel" | "union" | "intersection" | "setminus" | "complement"
            | "subset" => Theory::Sets,
            "ff" => Theory::FiniteFields,
            "at-most" | "at-least" | "pble" | "pbge" | "pbeq" => Theory::PseudoBoolean,
            "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "arcsin" | "arccos" | "arctan"
            | "sinh" | "cosh" | "tanh" | "asinh" | "acosh" | "atanh" | "sec" | "csc" | "cot"
            | "exp" | "log" | "pi" | "euler" | "real" => Theory::Transcendental,
            "sqrt" | "^0" => Theory::Powers,
            "partial-order"
            | "linear-order"
            | "tree-order"
            | "piecewise-linear-order"
            | "transitive-closure" => Theory::Relations,
            "sep" | "pto" | "wand" => Theory::Separation,
            "@" | "par" | "choice" | "witness" => Theory::HigherOrder,
            _ => return None,
        })
    }
}
