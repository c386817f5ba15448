//! Many values of one shape as a few long vectors, which cost R far less than a list for each.

use crate::value::{record, Value, INTEGERS};

fn end_to_end(items: Vec<Value>) -> Value {
    let mut joined = Value::Null;
    for item in items {
        match (&mut joined, item) {
            (Value::Null, first @ (Value::Doubles(_) | Value::Integers(..))) => joined = first,
            (Value::Doubles(all), Value::Doubles(more)) => all.extend(more),
            (Value::Integers(_, all), Value::Integers(_, more)) => all.extend(more),
            _ => {}
        }
    }
    joined
}

/// The `values` of all the items end to end, and the `sizes` of each, with -1 for a null or a
/// failure. For lists, `values` has such a column for each name.
pub fn columns(items: Vec<Value>) -> Value {
    let size = |item: &Value| match item {
        Value::Null | Value::Text(_) => -1,
        Value::Doubles(numbers) => numbers.len() as i32,
        Value::Integers(_, numbers) => numbers.len() as i32,
        Value::Bytes(numbers) => numbers.len() as i32,
        Value::List(..) => 0,
    };
    let sizes: Vec<i32> = items.iter().map(size).collect();
    let values = match items.iter().find(|item| size(item) >= 0) {
        Some(&Value::List(names, _)) => {
            let mut members: Vec<_> =
                names.iter().map(|_| Vec::with_capacity(items.len())).collect();
            for item in items {
                let mut own =
                    if let Value::List(_, own) = item { own } else { Vec::new() }.into_iter();
                for member in &mut members {
                    member.push(own.next().unwrap_or(Value::Null));
                }
            }
            Value::List(names, members.into_iter().map(columns).collect())
        }
        _ => end_to_end(items),
    };
    record! { values: values, sizes: Value::Integers(INTEGERS, sizes) }
}
