//! The rules of `docs/architecture.md`, held against the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// For each module of `folder`, the modules that its code names after `prefix`.
fn arrows(folder: &Path, prefix: &str) -> BTreeMap<String, BTreeSet<String>> {
    let modules: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let targets = |module: &PathBuf| {
        let text: String = sources(module).iter().map(|file| fs::read_to_string(file).unwrap()).collect();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
        let code = code.replace("$crate", "");
        let first_word = |rest: &str| rest.chars().take_while(|it| it.is_alphanumeric() || *it == '_').collect();
        let named = |rest: &str| match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap().split(',').map(|it| first_word(it.trim())).collect(),
            None => vec![first_word(rest)],
        };
        code.split(prefix).skip(1).flat_map(named).filter(|it: &String| !it.is_empty() && *it != name(module)).collect()
    };
    // Generated methods go on the clients that the settings name.
    let is_own_code = |module: &&PathBuf| !["lib", "mod", "main", "generated"].contains(&name(module).as_str());
    modules.iter().filter(is_own_code).map(|module| (name(module), targets(module))).collect()
}

/// The modules that are left once all with no arrow to another have been taken away.
fn in_circles(mut arrows: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    while let Some(lowest) = arrows.iter().find(|(_, targets)| targets.iter().all(|it| !arrows.contains_key(it))) {
        arrows.remove(&lowest.0.clone());
    }
    arrows.into_keys().collect()
}

fn crates() -> Vec<PathBuf> {
    let toolkit = fs::read_dir(root().join("codegen")).unwrap().map(|entry| entry.unwrap().path());
    toolkit.chain([root().join("taltioni-bindings")]).map(|folder| folder.join("src")).collect()
}

#[test]
fn arrows_point_one_way_and_never_through_a_crate_s_root() {
    for folder in crates() {
        let arrows = arrows(&folder, "crate::");
        for (module, targets) in &arrows {
            // An exported macro lives at the root, wherever it is defined.
            let is_module = |it: &&String| {
                arrows.contains_key(*it) || ["generated", "simple_value", "value_by"].contains(&it.as_str())
            };
            assert_eq!(targets.iter().find(|it| !is_module(it)), None, "{module} in {}", folder.display());
        }
        assert_eq!(in_circles(arrows), [""; 0], "{}", folder.display());
    }
    for folder in ["codegen/generator/src/parse", "codegen/messages/src/soap", "codegen/messages/src/mime"] {
        assert_eq!(in_circles(arrows(&root().join(folder), "super::")), [""; 0], "{folder}");
    }
}

#[test]
fn each_layer_of_the_messages_touches_only_those_below_it() {
    let order = ["limits", "xml", "mime", "codec", "types", "soap", "validation", "yaserde_bridge"];
    let rank = |module: &str| order.iter().position(|it| *it == module);
    for (module, targets) in arrows(&root().join("codegen/messages/src"), "crate::") {
        assert!(targets.iter().all(|target| rank(target) < rank(&module)), "{module} touches {targets:?}");
    }
}

#[test]
fn the_toolkit_knows_no_service() {
    for file in crates().iter().filter(|it| it.starts_with(root().join("codegen"))).flat_map(|it| sources(it)) {
        assert!(!fs::read_to_string(&file).unwrap().to_lowercase().contains("taltioni"), "{}", file.display());
    }
}

fn dependencies(arguments: &[&str]) -> BTreeSet<String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["tree", "--offline", "--edges", "normal,build", "--prefix", "none"]).args(arguments);
    let output = cargo.current_dir(root()).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .filter_map(|line| Some(line.split(' ').next()?.to_owned()))
        .collect()
}

#[test]
fn nobody_builds_what_they_do_not_need() {
    let build_script = dependencies(&["-p", "wsdl-codegen", "--no-default-features"]);
    assert!(build_script.contains("wsdl-messages"));
    assert!(["tokio", "hyper", "reqwest"].iter().all(|it| !build_script.contains(*it)), "{build_script:?}");

    let server = dependencies(&["-p", "wsdl-server", "--features", "security"]);
    assert!(server.contains("wsdl-security"));
    assert!(["wsdl-runtime", "reqwest"].iter().all(|it| !server.contains(*it)), "{server:?}");

    let application = dependencies(&["-p", "taltioni-bindings"]);
    let own: Vec<_> = application.iter().filter(|name| name.starts_with("wsdl-")).collect();
    assert_eq!(own, ["wsdl-messages", "wsdl-runtime"]);
}
