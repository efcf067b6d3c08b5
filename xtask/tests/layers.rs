//! Tests the source against the rules of `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A path from a crate's root, such as `["codec", "read", "list"]`.
type ItemPath = Vec<String>;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => vec![path.to_owned()],
        Err(_) => Vec::new(),
    }
}

/// The `src` folder of each crate that users build.
fn crates() -> Vec<PathBuf> {
    let toolkit = fs::read_dir(root().join("codegen")).unwrap().map(|entry| entry.unwrap().path());
    toolkit.chain([root().join("taltioni-bindings")]).map(|folder| folder.join("src")).collect()
}

fn is_punct(token: Option<&TokenTree>, character: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == character)
}

/// The paths that the `a::b` or `a::{b, c::d}` at the front of `tokens` stands for, and how many tokens it has.
fn expand(tokens: &[TokenTree]) -> (Vec<ItemPath>, usize) {
    match tokens.first() {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
            let list: Vec<_> = group.stream().into_iter().collect();
            (list.split(|token| is_punct(Some(token), ',')).flat_map(|entry| expand(entry).0).collect(), 1)
        }
        Some(TokenTree::Ident(name)) if is_punct(tokens.get(1), ':') && is_punct(tokens.get(2), ':') => {
            let (mut paths, length) = expand(&tokens[3..]);
            if paths.is_empty() {
                paths.push(Vec::new());
            }
            paths.iter_mut().for_each(|path| path.insert(0, name.to_string()));
            (paths, 3 + length)
        }
        Some(TokenTree::Ident(name)) => (vec![vec![name.to_string()]], 1),
        _ => (Vec::new(), 0),
    }
}

/// What the files of one crate import from each other.
#[derive(Default)]
struct Imports {
    /// One for each file. The root is the empty path.
    modules: BTreeSet<ItemPath>,
    /// A module, and a path that its code names.
    uses: BTreeSet<(ItemPath, ItemPath)>,
    /// Where a name comes from that a module only passes on.
    re_exports: BTreeMap<ItemPath, ItemPath>,
}

impl Imports {
    fn of_crate(folder: &Path) -> Self {
        let mut files = Vec::new();
        for file in sources(folder) {
            let name = file.strip_prefix(folder).unwrap().to_str().unwrap().replace('\\', "/");
            // Generated methods go on the clients that the settings name.
            if !name.starts_with("generated") {
                files.push((name, fs::read_to_string(file).unwrap()));
            }
        }
        Self::of(&files)
    }

    fn of(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        let module_of = |file: &str| -> ItemPath {
            let steps = file.trim_end_matches(".rs").split('/');
            steps.filter(|step| !["lib", "main", "mod"].contains(step)).map(str::to_owned).collect()
        };
        let modules = files.iter().map(|(file, _)| module_of(file.as_ref())).collect();
        let mut imports = Self { modules, ..Self::default() };
        for (file, text) in files {
            let module = module_of(file.as_ref());
            imports.scan(text.as_ref().parse().unwrap(), &module, &module);
        }
        imports
    }

    /// `scope` is `module`, or an inline module in it.
    fn scan(&mut self, stream: TokenStream, module: &ItemPath, scope: &ItemPath) {
        let tokens: Vec<_> = stream.into_iter().collect();
        let word_before = |at: usize, distance: usize| Some(tokens[at.checked_sub(distance)?].to_string());
        let mut at = 0;
        while at < tokens.len() {
            if let TokenTree::Group(group) = &tokens[at] {
                let mut inner = scope.clone();
                if word_before(at, 2).as_deref() == Some("mod") {
                    inner.extend(word_before(at, 1));
                }
                self.scan(group.stream(), module, &inner);
                at += 1;
                continue;
            }
            let (paths, length) = expand(&tokens[at..]);
            let is_use = word_before(at, 1).as_deref() == Some("use");
            let is_re_export =
                is_use && [2, 3].iter().any(|&distance| word_before(at, distance).as_deref() == Some("pub"));
            // `$crate` is resolved where a macro is used, and an exported macro lives at the root wherever it is defined.
            let is_of_macro = word_before(at, 1).as_deref() == Some("$") || is_punct(tokens.get(at + length), '!');
            for path in paths.iter().filter(|path| path.len() > 1 && !is_of_macro) {
                let Some(target) = self.absolute(scope, path) else { continue };
                if is_re_export {
                    self.re_exports.insert([scope, &target[target.len() - 1..]].concat(), target.clone());
                }
                if !is_re_export || !target.starts_with(module) {
                    self.uses.insert((module.clone(), target));
                }
            }
            at += length.max(1);
        }
    }

    /// `None` for a path that is not of this crate.
    fn absolute(&self, scope: &ItemPath, path: &[String]) -> Option<ItemPath> {
        let is_child = self.modules.contains(&[scope, &path[..1]].concat());
        if !is_child && !["crate", "super", "self"].contains(&path[0].as_str()) {
            return None;
        }
        let mut absolute = scope.clone();
        for step in path {
            match step.as_str() {
                "crate" => absolute.clear(),
                "super" => drop(absolute.pop()),
                "self" => {}
                _ => absolute.push(step.clone()),
            }
        }
        Some(absolute)
    }

    /// The module of the file that `path` leads into.
    fn module_at<'p>(&self, path: &'p [String]) -> &'p [String] {
        (0..=path.len()).rev().map(|length| &path[..length]).find(|start| self.modules.contains(*start)).unwrap_or(&[])
    }

    fn defining_module(&self, path: &[String]) -> ItemPath {
        let module = self.module_at(path);
        match path.get(..=module.len()).and_then(|name| self.re_exports.get(name)) {
            Some(origin) if origin != path => self.defining_module(origin),
            _ => module.to_vec(),
        }
    }

    /// For each file or folder, those beside it that it imports from. A folder's own file is `mod`.
    fn arrows(&self) -> BTreeMap<String, BTreeSet<String>> {
        let mut arrows: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (from, path) in self.uses.iter().filter(|(_, path)| path.first().is_some_and(|step| step != "generated")) {
            let to = self.defining_module(path);
            let shared = from.iter().zip(&to).take_while(|(one, other)| one == other).count();
            let entry = |module: &ItemPath| match module.get(..=shared) {
                Some(entry) => entry.join("/"),
                None => [module, &["mod".to_owned()][..]].concat().join("/"),
            };
            if *from != to {
                arrows.entry(entry(from)).or_default().insert(entry(&to));
            }
        }
        arrows
    }

    /// The files and folders that import themselves by way of others.
    fn in_circles(&self) -> Vec<String> {
        let arrows = self.arrows();
        let leads_back = |start: &&String| {
            let mut reached = BTreeSet::new();
            let mut pending = vec![*start];
            while let Some(entry) = pending.pop() {
                pending.extend(arrows.get(entry).into_iter().flatten().filter(|next| reached.insert(*next)));
            }
            reached.contains(start)
        };
        arrows.keys().filter(leads_back).cloned().collect()
    }
}

#[test]
fn a_circle_is_found_between_files_and_between_folders_at_any_depth() {
    let circles = |a: &str, b: &str, folder: &str| {
        let files = [("lib.rs", ""), ("x/mod.rs", ""), ("x/y/mod.rs", folder), ("x/y/a.rs", a), ("x/y/b.rs", b)];
        Imports::of(&[&files[..], &[("x/z.rs", "use super::y::A;")]].concat()).in_circles()
    };
    let re_export = "pub(crate) use a::A;";
    assert_eq!(circles("use super::b::B;", "// super::a::A\nmod tests { use super::*; }", re_export), [""; 0]);
    assert_eq!(circles("use super::b::B;", "fn f() { crate::x::y::a::g() }", ""), ["x/y/a", "x/y/b"]);
    assert_eq!(circles("use super::{b::{self, B}};", "use super::A;", re_export), ["x/y/a", "x/y/b"]);
    assert_eq!(circles("", "use crate::x::z::Z;", re_export), ["x/y", "x/z"]);
    assert_eq!(circles("use super::Own;", "", "use a::A; struct Own;"), ["x/y/a", "x/y/mod"]);
}

#[test]
fn no_crate_has_an_import_circle() {
    let mut found = Vec::new();
    for folder in crates() {
        let name = folder.parent().unwrap().file_name().unwrap().display();
        found.extend(Imports::of_crate(&folder).in_circles().iter().map(|entry| format!("{name}/{entry}")));
    }
    assert_eq!(found, [""; 0]);
}

#[test]
fn nothing_is_imported_through_the_root_of_its_crate() {
    for folder in crates() {
        let imports = Imports::of_crate(&folder);
        for (module, path) in imports.uses.iter().filter(|(module, _)| !module.is_empty()) {
            let is_generated = path.first().is_some_and(|step| step == "generated");
            let is_exported_macro = *module == ["__private"] && path.len() == 1;
            assert!(
                is_generated || is_exported_macro || !imports.module_at(path).is_empty(),
                "{module:?} in {folder:?} uses {path:?}"
            );
        }
    }
}

/// Fails if a layer of `order`, which starts with the lowest, imports from a later one.
fn assert_layered(folder: &str, order: &str) {
    let arrows = Imports::of_crate(&root().join(folder).join("src")).arrows();
    let layers: Vec<&str> = order.split(' ').collect();
    for (index, layer) in layers.iter().enumerate() {
        let above = arrows.get(*layer).into_iter().flatten().find(|target| layers[index..].contains(&target.as_str()));
        assert_eq!(above, None, "{layer} in {folder}");
    }
}

#[test]
fn the_other_crates_are_layered_as_the_architecture_says() {
    let runtime = "executor timeout transport hooks authentication streaming retry settings call client";
    assert_layered("codegen/runtime", runtime);
    assert_layered("codegen/generator", "parse load resolve naming publish emit sample inspect");
    assert_layered("taltioni-bindings", "items signing client builder helpers blocking");
}

#[test]
fn each_layer_of_the_messages_touches_only_those_below_it() {
    let orders = [
        "fast_paths limits xml mime codec types soap validation yaserde_bridge __internal __private released_paths",
        "xml/syntax xml/read xml/raw xml/write",
        "codec/model codec/decoder codec/encoder codec/traits codec/read codec/write codec/impls",
    ];
    let arrows = Imports::of_crate(&root().join("codegen/messages/src")).arrows();
    for order in orders {
        assert_layered("codegen/messages", order);
    }
    assert!(!arrows["codec/read"].contains("codec/encoder") && !arrows["codec/encoder"].contains("codec/decoder"));
    assert!(!arrows["codec/write"].contains("codec/decoder") && !arrows["codec/write"].contains("codec/read"));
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

#[test]
fn hidden_items_are_only_in_the_files_of_the_boundary() {
    let declarations =
        ["pub mod __private;", "pub mod __internal;", "pub use released_paths::*;", "pub mod serde_floats;"];
    for file in crates().iter().flat_map(|folder| sources(folder)) {
        let is_boundary = file.iter().any(|step| {
            ["__private", "__private.rs", "__internal.rs", "released_paths.rs"].iter().any(|name| step == *name)
        });
        let text = fs::read_to_string(&file).unwrap();
        for (line, next) in text.lines().zip(text.lines().skip(1)) {
            let is_allowed = is_boundary || declarations.contains(&next);
            assert!(is_allowed || !line.contains("doc(hidden)"), "{}: {next}", file.display());
        }
    }
}

#[test]
fn the_crates_pin_each_other() {
    let read = |path: PathBuf| fs::read_to_string(path).unwrap().parse::<toml::Table>().unwrap();
    let workspace = &read(root().join("Cargo.toml"))["workspace"];
    let pin = format!("={}", workspace["package"]["version"].as_str().unwrap());
    let mut pinned = 0;
    for folder in crates() {
        let manifest = read(folder.with_file_name("Cargo.toml"));
        for (name, own) in
            manifest["dependencies"].as_table().unwrap().iter().filter(|(name, _)| name.starts_with("wsdl-"))
        {
            let entry = if own.get("workspace").is_some() { &workspace["dependencies"][name] } else { own };
            assert_eq!(entry["version"].as_str(), Some(pin.as_str()), "{name} in {}", folder.display());
            pinned += 1;
        }
    }
    assert!(pinned > 5, "{pinned}");
}
