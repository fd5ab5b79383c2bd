//! Reading memory lane by lane, and the few other operations that fearless_simd lacks.
//!
//! Each has one portable definition. An instruction set overrides it only to get the same result
//! sooner.
#![allow(unsafe_code)]

mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use portable::{Lanes, prefetch, prefetch_all};
