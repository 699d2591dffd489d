//! Hash tables with a fixed hash function, so that no run differs from another.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

pub type Map<K, V> = hashbrown::HashMap<K, V, FxBuildHasher>;
pub type Set<K> = hashbrown::HashSet<K, FxBuildHasher>;

/// A well-mixed hash of `value` that is the same in every run.
pub fn fingerprint(value: &impl Hash) -> u64 {
    scramble(FxBuildHasher.hash_one(value))
}

/// A bijection in which each input bit affects each output bit (the SplitMix64 finaliser).
pub fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
