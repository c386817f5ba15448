//! Many values of one shape as a few long vectors, which cost R far less than a list for each.

use crate::value::{record, Value, INTEGERS};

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
    let total = sizes.iter().map(|&size| size.max(0) as usize).sum();
    let values = match items.iter().find(|item| size(item) >= 0) {
        Some(Value::Doubles(_)) => {
            let mut all = Vec::with_capacity(total);
            for item in &items {
                if let Value::Doubles(numbers) = item {
                    all.extend_from_slice(numbers);
                }
            }
            Value::Doubles(all)
        }
        Some(&Value::Integers(kind, _)) => {
            let mut all = Vec::with_capacity(total);
            for item in &items {
                if let Value::Integers(_, numbers) = item {
                    all.extend_from_slice(numbers);
                }
            }
            Value::Integers(kind, all)
        }
        Some(&Value::List(names, _)) => {
            let mut members: Vec<_> =
                names.iter().map(|_| Vec::with_capacity(items.len())).collect();
            for item in items {
                let mut own =
                    if let Value::List(_, own) = item { own } else { Vec::new() }.into_iter();
                members
                    .iter_mut()
                    .for_each(|member| member.push(own.next().unwrap_or(Value::Null)));
            }
            Value::List(names, members.into_iter().map(columns).collect())
        }
        _ => Value::Null,
    };
    record! { values: values, sizes: Value::Integers(INTEGERS, sizes) }
}
