//! A module uses only the layers below its own.

use std::fs;
use std::path::Path;

const LAYERS: [&str; 10] = [
    "support",
    "summary",
    "model",
    "fit",
    "checks",
    "risk",
    "analysis",
    "regression",
    "resample",
    "series",
];

fn check(path: &Path, layer: usize) {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().for_each(|entry| check(&entry.unwrap().path(), layer));
    }
    let text = fs::read_to_string(path).unwrap();
    for above in &LAYERS[layer + 1..] {
        assert!(!text.contains(&format!("crate::{above}")), "{} uses {above}", path.display());
    }
}

#[test]
fn no_module_reaches_upwards() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap();
        if name != "lib" {
            check(&path, LAYERS.iter().position(|layer| name == *layer).expect("a known layer"));
        }
    }
}
