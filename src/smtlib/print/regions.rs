//! The tree of a term's quantifier bodies.

/// Region 0 is the whole term.
pub struct Regions(Vec<Region>);

#[derive(Clone, Copy, Default)]
struct Region {
    parent: usize,
    depth: usize,
    /// A far ancestor, chosen so that any climb takes logarithmic time (a skew-binary jump pointer).
    jump: usize,
}

impl Default for Regions {
    fn default() -> Regions {
        Regions(vec![Region::default()])
    }
}

impl Regions {
    /// A new region inside `parent`.
    pub fn add(&mut self, parent: usize) -> usize {
        let above = self.0[parent];
        let far = self.0[above.jump];
        let even = above.depth - far.depth == far.depth - self.0[far.jump].depth;
        let jump = if even { far.jump } else { parent };
        self.0.push(Region { parent, depth: above.depth + 1, jump });
        self.0.len() - 1
    }

    /// The innermost region that encloses both.
    pub fn common(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            let (x, y) = (self.0[a], self.0[b]);
            if x.depth < y.depth {
                (a, b) = (b, a);
            } else if x.depth > y.depth {
                a = if self.0[x.jump].depth >= y.depth { x.jump } else { x.parent };
            } else {
                (a, b) = if x.jump == y.jump { (x.parent, y.parent) } else { (x.jump, y.jump) };
            }
        }
        a
    }
}
