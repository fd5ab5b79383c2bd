#![no_main]

use libfuzzer_sys::fuzz_target;
use veduta_fuzz::open;

fuzz_target!(|bytes: &[u8]| open(&[("m.ply", bytes)]));
