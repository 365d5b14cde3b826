#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| cuspmill::fuzzing::flags(text));
