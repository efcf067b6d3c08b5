//! Stage 3: from the contract's model to Rust items, which have no identifiers yet.
//!
//! Work starts at the operations, in sorted order, so only what they reach becomes an item.

mod bindings;
mod bodies;
mod builtins;
mod complex;
mod custom_types;
mod elements;
mod facets;
mod index;
mod layout;
mod nil_attributes;
mod operations;
mod overrides;
mod particles;
mod patterns;
mod policy;
mod recovery;
mod resolver;
mod simple;

use wsdl_messages::QName;

use self::index::Index;
use self::resolver::Resolver;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::parse::xsd_model::Reference;
use crate::parse::{Contract, Definition, MissingImport, fallback_schemas, well_known_schemas};
use crate::settings::{Settings, matches_glob};

/// With `allows_missing_imports`, an import that cannot be read only leaves things out.
pub(crate) fn resolve(contract: &Contract, settings: &Settings, allows_missing_imports: bool) -> Result<Model> {
    let well_known = well_known_schemas()?;
    let fallbacks = fallback_schemas()?;
    let index = Index::new(contract, &well_known, &fallbacks, allows_missing_imports);
    let mut resolver = Resolver::new(contract, &index, settings);
    if contract.is_schema_only {
        resolver.add_schema_types()?;
    } else {
        resolver.add_interfaces()?;
        resolver.model.first_low_priority_item.get_or_insert(resolver.model.items.len());
        resolver.add_requested_types(&settings.types)?;
    }
    // A location is only a hint, so one that is not asked for is no loss if its namespace has a schema.
    let is_loss = |missing: &MissingImport| !(settings.offline && contract.has_schema_for(&missing.import));
    if contract.missing_imports.iter().any(is_loss)
        && let Some(warning) = index.describe_missing_imports()
    {
        resolver.warn(warning);
    }
    resolver.apply_overrides();
    resolver.apply_custom_types();
    resolver.compile_patterns();
    resolver.note_unmatched_docs();
    let mut model = Model { warnings: resolver.warnings.take(), ..resolver.model };
    if settings.has_edition_2() {
        nil_attributes::add_types(&mut model);
    }
    layout::finalize(&mut model.items);
    Ok(model)
}

impl Resolver<'_> {
    /// With no operation to start from, every type and global element is generated, unless the settings name some.
    fn add_schema_types(&mut self) -> Result<()> {
        let settings = self.settings;
        if settings.server || !settings.operations.is_empty() {
            return Err(Error::settings("the entry is an XML Schema, which has no operation to select or to serve"));
        }
        if !settings.types.is_empty() {
            self.add_requested_types(&settings.types)?;
        } else if self.contract.definitions.iter().any(Definition::is_type_or_element) {
            self.add_requested_types(&["*".to_owned()])?;
        }
        if self.model.items.is_empty() {
            let reasons = self.warnings.take().into_iter().chain(self.index.describe_missing_imports());
            let reasons: String = reasons.map(|reason| format!("\n  {reason}")).collect();
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("the schema has no type that gives a struct or an enum{reasons}"),
            ));
        }
        Ok(())
    }

    /// The types and global elements that match, whether or not an operation reaches them.
    fn add_requested_types(&mut self, patterns: &[String]) -> Result<()> {
        let contract = self.contract;
        let index = self.index;
        for pattern in patterns {
            let is_wanted =
                |name: &QName| matches_glob(pattern, &name.local) || matches_glob(pattern, &name.to_string());
            let wanted = contract.definitions.iter().filter(|it| it.is_type_or_element() && is_wanted(&it.name));
            if wanted.clone().next().is_none() {
                return Err(Error::settings(format!("no type or element matches {pattern:?} in the settings' types")));
            }
            for Definition { kind, name, place, .. } in wanted {
                let reference = Reference { name: name.clone(), place: place.clone() };
                self.skip_on_error(format!("the {kind} {name}"), |this| match *kind {
                    "type" => this.ty_of(this.find_named_type(&reference)?),
                    _ => this.whole_type(this.type_of(index.elements.find(&reference)?)?),
                })?;
            }
        }
        Ok(())
    }
}
