//! Hash-consing: one shared allocation for each distinct value, freed with its last handle.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::BitOr;
use std::sync::{Arc, Mutex, Weak};

use hashbrown::HashTable;

use crate::hash::fingerprint;
use crate::parallel::lock;

/// What occurs anywhere inside a formula or term, known without a walk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    pub const NONE: Features = Features(0);
    pub const QUANTIFIER: Features = Features(1);
    /// A product of variables, a division by one, or an irrational literal.
    pub const NONLINEAR: Features = Features(2);
    pub const INTEGER: Features = Features(4);
    pub const REAL: Features = Features(8);
    /// A variable that is not a plain symbol.
    pub const COMPOUND: Features = Features(16);
    /// A [`super::Definition::Apply`].
    pub const APPLICATION: Features = Features(32);
    /// A [`super::Definition::Ite`].
    pub const TERM_ITE: Features = Features(64);
    /// A term of a theory's sort whose values can hold members of an uninterpreted sort.
    pub const NESTED_ELEMENT: Features = Features(128);
    /// The upper half has a bit for each theory, set by its sorts and operators.
    pub const THEORY: Features = Features(!0 << 16);
    /// All that linear arithmetic has, without functions and quantifiers.
    pub const LINEAR: Features =
        Features::INTEGER.with(Features::REAL).with(Features::COMPOUND).with(Features::TERM_ITE);

    /// All that the solver decides.
    pub const SOLVER: Features = Features::LINEAR
        .with(Features::APPLICATION)
        .with(Features::THEORY)
        .with(Features::NESTED_ELEMENT);

    /// The bit of the theory with this number.
    pub const fn theory(number: u32) -> Features {
        Features(1 << (16 + number))
    }

    /// Whether nothing but the `accepted` ones is present.
    pub fn within(self, accepted: Features) -> bool {
        self.0 & !accepted.0 == 0
    }

    pub const fn with(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    /// Whether any of `wanted` is present.
    pub fn has(self, wanted: Features) -> bool {
        self.0 & wanted.0 != 0
    }
}

impl BitOr for Features {
    type Output = Features;
    fn bitor(self, other: Features) -> Features {
        self.with(other)
    }
}

pub trait Content: Hash + Eq + Send + Sync + Sized + 'static {
    /// A value that holds no handle.
    const EMPTY: Self;
    fn table() -> &'static Table<Self>;
    fn features(&self) -> Features;
    /// Values with a rank sort by it, before all others.
    fn rank(&self) -> Option<u64> {
        None
    }
}

struct Node<T: Content> {
    /// The rank or, with the top bit set, the hash.
    key: u64,
    features: Features,
    content: T,
}

type Shard<T> = HashTable<(u64, Weak<Node<T>>)>;
const SHARDS: usize = 16;

pub struct Table<T: Content>([Mutex<Shard<T>>; SHARDS]);

impl<T: Content> Table<T> {
    pub const fn new() -> Self {
        Table([const { Mutex::new(HashTable::new()) }; SHARDS])
    }

    pub fn lock_all(&'static self) -> impl Sized {
        self.0.each_ref().map(lock)
    }
}

/// No value can be made until the result is dropped.
pub fn lock_tables() -> impl Sized {
    (super::Definition::table().lock_all(), super::connective::Kind::table().lock_all())
}

pub struct Interned<T: Content>(Arc<Node<T>>);

impl<T: Content> Interned<T> {
    pub fn new(content: T) -> Self {
        let hash = fingerprint(&content);
        let mut shard = lock(&T::table().0[(hash >> 40) as usize % SHARDS]);
        let candidates = shard.iter_hash(hash).filter(|(other, _)| *other == hash);
        let mut alive = candidates.filter_map(|(_, node)| node.upgrade());
        if let Some(node) = alive.find(|node| node.content == content) {
            return Interned(node);
        }
        // A value that is made and freed in a loop would otherwise pile up in one probe sequence.
        let is_freed_twin =
            |(other, node): &(u64, Weak<_>)| *other == hash && node.strong_count() == 0;
        if let Ok(twin) = shard.find_entry(hash, is_freed_twin) {
            twin.remove();
        } else if shard.len() == shard.capacity() {
            shard.retain(|(_, node)| node.strong_count() > 0);
            // Room for as many again keeps these sweeps amortised.
            let room = shard.len() + 1;
            shard.reserve(room, |(hash, _)| *hash);
        }
        let key = content.rank().unwrap_or(hash | 1 << 63);
        let node = Arc::new(Node { key, features: content.features(), content });
        shard.insert_unique(hash, (hash, Arc::downgrade(&node)), |(hash, _)| *hash);
        Interned(node)
    }

    #[inline]
    pub fn content(&self) -> &T {
        &self.0.content
    }

    #[inline]
    pub fn features(&self) -> Features {
        self.0.features
    }
}

impl<T: Content> Clone for Interned<T> {
    #[inline]
    fn clone(&self) -> Self {
        Interned(self.0.clone())
    }
}

impl<T: Content> PartialEq for Interned<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: Content> Eq for Interned<T> {}

impl<T: Content> Hash for Interned<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.key);
    }
}

impl<T: Content> Ord for Interned<T> {
    /// The address only settles a collision of 63-bit hashes.
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.key, Arc::as_ptr(&self.0)).cmp(&(other.0.key, Arc::as_ptr(&other.0)))
    }
}

impl<T: Content> PartialOrd for Interned<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

const MAX_DROP_DEPTH: usize = 64;

thread_local! {
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Frees a deep formula in slices, so that the stack stays shallow.
impl<T: Content> Drop for Node<T> {
    fn drop(&mut self) {
        let content = std::mem::replace(&mut self.content, T::EMPTY);
        let depth = DROP_DEPTH.get();
        if depth >= MAX_DROP_DEPTH {
            // This fails only while the thread ends, and then drops the content at once.
            let _ = POSTPONED.try_with(|queue| queue.borrow_mut().push(Box::new(content)));
            return;
        }
        DROP_DEPTH.set(depth + 1);
        drop(content);
        if depth == 0 {
            while let Ok(Some(next)) = POSTPONED.try_with(|queue| queue.borrow_mut().pop()) {
                drop(next);
            }
        }
        DROP_DEPTH.set(depth);
    }
}
