//! Each name and type that a release generates, today's generator does too.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use checks::{read_index, run, workspace};
use quote::ToTokens;
use syn::{ImplItem, Item, TraitItem, Visibility};
use wsdl_codegen::{Contract, Settings};

use crate::released_tools::ReleasedTools;
use crate::releases::Release;

pub fn check(release: &Release, tools: &ReleasedTools, corpus: Option<&Path>) -> Result<()> {
    let folder = &tools.sources;
    let scratch = tempfile::tempdir()?;

    // The bindings are compared as committed, so that a change of their settings is seen too.
    let generated = "taltioni-bindings/src/generated";
    let mut count =
        compare("Taltioni", &surface_of(&folder.join(generated))?, &surface_of(&workspace().join(generated))?)?;
    let mut contracts = fixtures(release, &folder.join("tests/constructs/fixtures"), scratch.path())?;
    let mut compared = 1;
    for row in corpus.map(read_index).transpose()?.into_iter().flatten() {
        contracts.push((corpus.unwrap_or(folder).join(&row["entry"]), None));
    }
    for (index, (entry, config)) in contracts.iter().enumerate() {
        let [old, new] = ["old", "new"].map(|name| scratch.path().join(format!("{name}-{index}")));
        let mut released = Command::new(&tools.generator);
        released.args(["generate", "--offline", "--out"]).arg(&old).arg(entry);
        match run(released.args(config.iter().flat_map(|file| [Path::new("--config"), file]))) {
            // What the release refused, nobody has used.
            Err(_) if config.is_none() => continue,
            result => result?,
        };
        let mut settings = config.as_ref().map(Settings::from_file).transpose()?.unwrap_or_default();
        settings.offline = true;
        Contract::load(&entry.to_string_lossy(), &settings)?.modules()?.write(&new)?;
        count += compare(&config.as_ref().unwrap_or(entry).to_string_lossy(), &surface_of(&old)?, &surface_of(&new)?)?;
        compared += 1;
    }
    let commit = release.commit;
    println!("ok: the {count} names and types that {commit} generates for {compared} contracts are still generated");
    Ok(())
}

/// Each fixture's entry and settings, as its build script has them.
fn fixtures(release: &Release, folder: &Path, scratch: &Path) -> Result<Vec<(PathBuf, Option<PathBuf>)>> {
    let mut contracts = Vec::new();
    for file in fs::read_dir(folder)? {
        let file = file?.path();
        let entry = match file.extension().and_then(|extension| extension.to_str()) {
            Some("xsd") => folder.join("parts/echo.wsdl"),
            Some("wsdl") => file.clone(),
            _ => continue,
        };
        let own = fs::read_to_string(file.with_extension("toml")).unwrap_or_default();
        let config = scratch.join(file.with_extension("toml").file_name().context("no name")?);
        let shared = release.fixture_settings;
        fs::write(
            &config,
            format!("{shared}\n{own}\n[modules]\n'urn:t' = 't'\n[imports]\n'urn:fixture' = '{}'\n", file.display()),
        )?;
        contracts.push((entry, Some(config)));
    }
    Ok(contracts)
}

fn compare(contract: &str, released: &BTreeSet<String>, today: &BTreeSet<String>) -> Result<usize> {
    let lost: Vec<&str> = released.difference(today).map(String::as_str).collect();
    ensure!(!released.is_empty(), "the release generates nothing for {contract}");
    ensure!(
        lost.is_empty(),
        "{contract} no longer has {} of these:\n  {}",
        lost.len(),
        lost[..lost.len().min(20)].join("\n  ")
    );
    Ok(released.len())
}

fn surface_of(folder: &Path) -> Result<BTreeSet<String>> {
    let mut lines = BTreeSet::new();
    for file in fs::read_dir(folder)? {
        let file = file?.path();
        let module = file.file_stem().context("no name")?.display();
        let items = syn::parse_file(&fs::read_to_string(&file)?)?.items;
        lines.extend(items.iter().flat_map(surface).map(|line| format!("{module}: {line}")));
    }
    Ok(lines)
}

fn text(tokens: impl ToTokens) -> String {
    // A line break makes a trailing comma.
    tokens.into_token_stream().to_string().replace(" ,)", ")").replace(", >", ">")
}

/// A line for each thing that a program can name. A struct or an enum that a program can spell out
/// in full gets one for all its members too, as a new one would break that program.
fn surface(item: &Item) -> Vec<String> {
    let is_public = |visibility: &Visibility| matches!(visibility, Visibility::Public(_));
    let with_whole = |name: String, members: Vec<String>, may_grow: bool| {
        let whole = if may_grow { name.clone() } else { format!("{name} {{ {} }}", members.join(", ")) };
        members.iter().map(|member| format!("{name}.{member}")).chain([name.clone(), whole]).collect()
    };
    match item {
        Item::Struct(it) => {
            let fields = it.fields.iter().filter(|field| is_public(&field.vis));
            let fields = fields.map(|field| format!("{}: {}", text(&field.ident), text(&field.ty)));
            with_whole(format!("struct {}", it.ident), fields.collect(), false)
        }
        Item::Enum(it) => {
            let variants = it.variants.iter().map(|variant| {
                format!("{}({})", variant.ident, variant.fields.iter().map(|field| text(&field.ty)).collect::<String>())
            });
            let may_grow = it.attrs.iter().any(|attribute| attribute.path().is_ident("non_exhaustive"));
            with_whole(format!("enum {}", it.ident), variants.collect(), may_grow)
        }
        Item::Trait(it) => {
            let method = |member: &TraitItem| match member {
                TraitItem::Fn(function) => Some(text(&function.sig)),
                _ => None,
            };
            with_whole(format!("trait {}", it.ident), it.items.iter().filter_map(method).collect(), false)
        }
        Item::Type(it) => vec![format!("type {} = {}", it.ident, text(&it.ty))],
        Item::Const(it) if is_public(&it.vis) => vec![format!("const {}: {}", it.ident, text(&it.ty))],
        // The root declares its modules inside the version check, after the version.
        Item::Macro(call) if text(&call.mac.path).ends_with("require_runtime_version") => {
            let inner = syn::parse2::<syn::File>(call.mac.tokens.clone().into_iter().skip(2).collect());
            inner.iter().flat_map(|file| &file.items).flat_map(surface).collect()
        }
        Item::Mod(it) => vec![format!("mod {}", it.ident)],
        Item::Use(it) if is_public(&it.vis) => vec![format!("use {}", text(&it.tree))],
        Item::Impl(it) => {
            let member = |member: &ImplItem| match member {
                ImplItem::Fn(function) if is_public(&function.vis) => Some(text(&function.sig)),
                ImplItem::Type(associated) => Some(format!("type {} = {}", associated.ident, text(&associated.ty))),
                _ => None,
            };
            it.items.iter().filter_map(member).map(|member| format!("{}: {member}", text(&it.self_ty))).collect()
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(source: &str) -> BTreeSet<String> {
        syn::parse_file(source).unwrap().items.iter().flat_map(surface).collect()
    }

    #[test]
    fn a_break_is_found_and_an_addition_is_not_one() {
        let old = "pub struct A { pub b: i32 } pub enum C { D } #[non_exhaustive] pub enum E { F } impl A { pub fn g(&self) {} }";
        let is_kept = |from, to| compare("test", &lines(old), &lines(&old.replace(from, to))).is_ok();
        assert!(is_kept("{ F }", "{ F, G }") && is_kept("impl A", "pub struct H; impl A"));
        for (from, to) in
            [("i32", "Option<i32>"), ("b:", "c:"), ("i32", "i32, pub c: i32"), ("{ D }", "{ D, G }"), ("&self", "self")]
        {
            assert!(!is_kept(from, to), "{from} to {to}");
        }
    }

    #[test]
    fn a_changed_or_added_method_of_a_server_trait_is_a_break() {
        let old = lines("pub trait A { fn b(&self); }");
        assert!(compare("test", &old, &old).is_ok());
        for new in ["pub trait A { fn b(&mut self); }", "pub trait A { fn b(&self); fn c(&self); }"] {
            assert!(compare("test", &old, &lines(new)).is_err(), "{new}");
        }
    }
}
