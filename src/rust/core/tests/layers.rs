//! A file uses only its own layer and those below, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// From the lowest up.
const LAYERS: &str =
    "support law classical total summary model fit checks posterior analysis regression \
    record joint distribution figure resample series backtest";

/// For each module, the others that it uses.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The paths that a file names, and those that it re-exports.
struct Source {
    paths: Vec<String>,
    exports: Vec<String>,
}

/// The paths in some code, with `a::{b, c}` written out as `a::b` and `a::c`.
fn paths_in(code: &str) -> Vec<String> {
    let is_break = |c: char| !c.is_alphanumeric() && !"_:".contains(c);
    let (mut paths, mut prefixes) = (Vec::new(), vec![String::new()]);
    for piece in code.split_inclusive(is_break) {
        let (prefix, name) = (prefixes.last().unwrap(), piece.trim_end_matches(is_break));
        if piece.ends_with('{') {
            prefixes.push(if name.ends_with("::") { format!("{prefix}{name}") } else { "".into() });
        } else if !name.is_empty() {
            paths.push(format!("{prefix}{name}"));
        }
        if piece.ends_with('}') && prefixes.len() > 1 {
            prefixes.pop();
        }
    }
    paths
}

/// Leaves out comments and unit tests.
fn parse(text: &str) -> Source {
    let text = text.split("#[cfg(test)]\nmod ").next().unwrap();
    let lines: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let code = lines.join("\n").replace("pub(super)", "pub").replace("pub(crate)", "pub");
    let (exports, rest): (Vec<&str>, Vec<&str>) =
        code.split_inclusive(';').partition(|item| item.trim_start().starts_with("pub use "));
    let exports = paths_in(&exports.concat()).into_iter().filter(|path| path.contains("::"));
    Source { paths: paths_in(&rest.concat()), exports: exports.collect() }
}

fn read(folder: &Path, module: &str, sources: &mut BTreeMap<String, Source>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = match path.file_stem().unwrap().to_str().unwrap() {
            "lib" | "mod" => module.to_string(),
            stem => format!("{module}::{stem}"),
        };
        if path.is_dir() {
            read(&path, &name, sources);
        } else {
            sources.insert(name, parse(&fs::read_to_string(path).unwrap()));
        }
    }
}

/// The module that defines what `path` names in `module`. A re-export is followed to its source.
fn home(sources: &BTreeMap<String, Source>, module: &str, path: &str) -> String {
    let (first, rest) = path.split_once("::").unwrap_or((path, ""));
    let child = format!("{module}::{first}");
    let is_exported = |export: &&String| export.ends_with(&format!("::{first}"));
    match first {
        "crate" => home(sources, "crate", rest),
        "super" => home(sources, module.rsplit_once("::").unwrap().0, rest),
        "self" => home(sources, module, rest),
        _ if sources.contains_key(&child) => home(sources, &child, rest),
        _ => match sources[module].exports.iter().find(is_exported) {
            Some(export) => home(sources, module, export),
            None => module.to_string(),
        },
    }
}

fn imports() -> Imports {
    let mut sources = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "crate", &mut sources);
    let used_by = |(module, source): (&String, &Source)| {
        // A child's bare name declares it, or is a variable.
        let is_child = |path: &&String| sources.contains_key(&format!("{module}::{path}"));
        let from_outside = |path: &&String| path.starts_with("super") || path.starts_with("crate");
        let paths = source.paths.iter().filter(|path| !is_child(path));
        let paths = paths.chain(source.exports.iter().filter(from_outside));
        let homes = paths.map(|path| home(&sources, module, path));
        (module.clone(), homes.filter(|other| other != module).collect())
    };
    sources.iter().map(used_by).collect()
}

#[test]
fn no_module_uses_a_layer_above_its_own() {
    let layer = |module: &str| {
        let name = module.split("::").nth(1)?;
        Some(LAYERS.split(' ').position(|layer| layer == name).expect("a known layer"))
    };
    for (module, used) in imports() {
        let own = layer(&module);
        used.iter().for_each(|other| assert!(layer(other) <= own, "{module} uses {other}"));
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    // A module that uses none of the others, or that none of them uses, is on no circle.
    let mut left = imports();
    for _ in 0..left.len() {
        let all = left.clone();
        left.retain(|module, used| {
            used.retain(|other| all.contains_key(other));
            !used.is_empty() && all.values().any(|theirs| theirs.contains(module))
        });
    }
    assert!(left.is_empty(), "these imports form circles: {left:#?}");
}
