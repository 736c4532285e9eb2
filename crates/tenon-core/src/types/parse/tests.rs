use crate::types::DataType;

fn parse(text: &str) -> DataType {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn other_spellings_print_as_the_server_does() {
    for (text, canonical) in [
        ("Tuple(\n    city String,\n    bay UInt8)", "Tuple(city String, bay UInt8)"),
        ("Tuple(String String, \"a b\" Int8)", "Tuple(String String, `a b` Int8)"),
        ("array", "array"),
        ("Array(double  precision)", "Array(Float64)"),
        ("varchar(10)", "String"),
        ("Decimal64(4)", "Decimal(18, 4)"),
        ("Enum('b'=300,'it''s'=-1)", r"Enum16('it\'s' = -1, 'b' = 300)"),
        ("Object('json')", "Object('json')"),
        ("Object(Nullable('json'))", "Object(Nullable('json'))"),
        ("Array(Hologram(3,'x',Tuple(a Int8)))", "Array(Hologram(3, 'x', Tuple(a Int8)))"),
    ] {
        assert_eq!(parse(text).to_string(), canonical);
    }
}

#[test]
fn enum_labels_keep_escapes_and_punctuation() {
    let DataType::Enum { labels, .. } = parse(r"Enum8('a, (b) = 1' = -2, '' = 0, 'c\\d\te' = 3)")
    else {
        panic!("not an enum");
    };
    assert_eq!(labels, [("a, (b) = 1".into(), -2), (String::new(), 0), ("c\\d\te".into(), 3)]);
}

#[test]
fn errors_give_the_place() {
    for (text, offset, message) in [
        ("", 0, "expected a name such as `String`, but the type ends here"),
        ("Array(Int8", 10, "expected `)`, but the type ends here"),
        ("Map(String)", 10, "expected `,` in the type, found `)`"),
        ("Decimal(5, 6)", 11, "expected a scale from 0 to 5"),
        ("Enum8('a' = 128)", 12, "expected a label's number from -128 to 127"),
        ("DateTime('UTC)", 9, "this quote is never closed"),
        ("Tuple(a Int8, Int8)", 6, "name every element of the tuple, or none"),
        ("UInt8} OR 1", 5, "expected nothing more in the type, found `}`"),
        ("Odd(1 -- )", 6, "expected a value in the type, found `-`"),
        ("Odd(é)", 4, "expected an argument or `)` in the type, found `é`"),
    ] {
        let error = text.parse::<DataType>().unwrap_err();
        assert_eq!((error.offset, error.message.as_str()), (offset, message), "{text}");
    }
}

#[test]
fn nesting_is_limited() {
    let nest = |name: &str, depth| format!("{}Int8{}", name.repeat(depth), ")".repeat(depth));
    assert_eq!(parse(&nest("Array(", 100)).to_string(), nest("Array(", 100));
    for name in ["Array(", "Tuple(a ", "JSON(a ", "Odd("] {
        let error = nest(name, 100_000).parse::<DataType>().unwrap_err();
        assert_eq!(error.message, "the type is nested more than 100 deep");
    }
}
