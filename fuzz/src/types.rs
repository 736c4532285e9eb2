//! No text makes the type parser panic, and a printed type parses to itself.

#![no_main]

use tenon_core::{DataType, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(data_type) = text.parse::<DataType>() else { return };
    let printed = data_type.to_string();
    assert_eq!(printed.parse(), Ok(data_type.clone()), "{printed}");
    let _ = Value::stand_in(&data_type).to_parameter(&data_type);
});
