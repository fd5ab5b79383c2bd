//! The probe, which explains one pixel. Its tile is drawn and shaded again by the code that drew
//! it, and the values are read out of that code's own buffers.

mod explain;
mod report;

pub(crate) use report::{Explanation, Verdict};
