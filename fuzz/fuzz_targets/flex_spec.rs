#![no_main]

use lexgen_core::source::Dialect;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lexgen_fuzz::laws::spec(bytes, Dialect::Flex));
