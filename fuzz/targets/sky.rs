#![no_main]

use libfuzzer_sys::fuzz_target;
use veduta_fuzz::open;

// A sky may be any picture, also those that no texture is seeded with: HDR, OpenEXR and KTX2.
fuzz_target!(|bytes: &[u8]| open(&[
    ("m.toml", b"render = { sky = 's.hdr', sky_light = 0 }"),
    ("s.hdr", bytes)
]));
