//! Joins rustdoc's descriptions of several crates into one.
//!
//! `cargo-semver-checks` sees one crate at a time. It would take an item that has moved to another crate,
//! and is re-exported, for one that is gone, and it would check nothing that the facade re-exports.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

/// The numbers of items, and of outside crates, stay below this in one description.
const STRIDE: u64 = 10_000_000;

/// The fields that hold the number of an item, or several.
const NUMBERS: [&str; 8] =
    ["id", "parent", "items", "impls", "fields", "variants", "implementations", "tuple"];

fn entries<'a>(
    description: &'a Value,
    table: &str,
) -> impl Iterator<Item = (u64, &'a Value)> + use<'a> {
    let entries = description[table].as_object().into_iter().flatten();
    entries.filter_map(|(key, value)| Some((key.parse().ok()?, value)))
}

/// The description of `crates[main]`, as if it also held the items of the others.
pub(super) fn link(crates: &[&Value], main: usize) -> Value {
    // An item is known across crates by its kind and path. It keeps the number that its own crate gave it.
    let name = |path: &Value| format!("{} {}", path["kind"], path["path"]);
    let mut homes = HashMap::new();
    for is_own in [true, false] {
        for (description, k) in crates.iter().zip(0..) {
            for (id, path) in
                entries(description, "paths").filter(|(_, path)| (path["crate_id"] == 0) == is_own)
            {
                homes.entry(name(path)).or_insert(k * STRIDE + id);
            }
        }
    }
    let mut linked = crates[main].clone();
    let mut tables = ["index", "paths", "external_crates"].map(|table| (table, Map::new()));
    for (description, offset) in crates.iter().zip((0..).map(|k| k * STRIDE)) {
        let foreign = entries(description, "paths").filter(|(_, path)| path["crate_id"] != 0);
        let foreign: HashMap<_, _> = foreign.map(|(id, path)| (id, homes[&name(path)])).collect();
        let number = |id: u64| foreign.get(&id).copied().unwrap_or(offset + id);
        for (table, joined) in &mut tables {
            for (id, entry) in entries(description, table) {
                if *table == "external_crates" || number(id) == offset + id {
                    let mut entry = entry.clone();
                    renumber(&mut entry, false, &number);
                    if let Some(owner) = entry["crate_id"].as_u64().filter(|&owner| owner != 0) {
                        entry["crate_id"] = json!(offset + owner);
                    }
                    joined.insert((offset + id).to_string(), entry);
                }
            }
        }
    }
    tables.into_iter().for_each(|(table, joined)| linked[table] = joined.into());
    linked["root"] = json!(crates[main]["root"].as_u64().map(|root| main as u64 * STRIDE + root));
    linked
}

fn renumber(value: &mut Value, is_number: bool, number: &dyn Fn(u64) -> u64) {
    match value {
        Value::Number(id) if is_number => *value = json!(id.as_u64().map(number)),
        Value::Array(values) => {
            values.iter_mut().for_each(|value| renumber(value, is_number, number))
        }
        Value::Object(fields) => {
            for (key, value) in fields {
                match value {
                    Value::Object(links) if key == "links" => {
                        links.values_mut().for_each(|id| renumber(id, true, number))
                    }
                    _ => renumber(value, NUMBERS.contains(&key.as_str()), number),
                }
            }
        }
        _ => {}
    }
}

#[test]
fn a_reexport_leads_to_the_item_in_its_own_crate() {
    let path =
        |owner: u32| json!({"crate_id": owner, "kind": "struct", "path": ["lower", "Moved"]});
    let upper = json!({"root": 0, "paths": {"5": path(3)}, "index": {"1": {"id": 1, "inner": {"use": {"id": 5}}}}});
    let item = json!({"id": 2, "span": {"begin": [2, 1]}, "inner": {"struct": {"impls": [7]}}});
    let lower = json!({"root": 0, "paths": {"2": path(0)}, "index": {"2": item}});
    let linked = link(&[&upper, &lower], 0);
    let target = &linked["index"][linked["index"]["1"]["inner"]["use"]["id"].to_string()];
    assert_eq!(target["inner"]["struct"]["impls"], json!([STRIDE + 7]));
    assert_eq!((&target["span"]["begin"], &linked["root"]), (&json!([2, 1]), &json!(0)));
}
