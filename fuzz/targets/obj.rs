#![no_main]

use libfuzzer_sys::fuzz_target;
use veduta_fuzz::open;

// A form feed separates the OBJ file from its MTL.
fuzz_target!(|bytes: &[u8]| {
    let mut files = bytes.splitn(2, |&byte| byte == b'\x0c');
    let obj = files.next().unwrap_or_default();
    let mtl = files.next().unwrap_or_default();
    open(&[("m.obj", obj), ("m.mtl", mtl)]);
});
