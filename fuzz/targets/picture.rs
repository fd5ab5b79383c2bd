#![no_main]

use libfuzzer_sys::fuzz_target;
use veduta_fuzz::open;

const SCENE: &[u8] = b"[[entity]]\nmesh = 'cube'\nmaterial.texture = 't.tga'";

// Every format but TGA is told by its content, so this name reaches them all.
fuzz_target!(|bytes: &[u8]| open(&[("m.toml", SCENE), ("t.tga", bytes)]));
