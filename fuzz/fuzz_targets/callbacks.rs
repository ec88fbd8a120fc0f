#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lexgen_fuzz::model::callbacks(bytes));
