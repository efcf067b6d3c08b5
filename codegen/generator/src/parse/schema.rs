//! `xs:schema` to the XSD model.

use wsdl_messages::QName;
use wsdl_messages::xml::{LONGEST_NAMESPACE, XSD_NAMESPACE as XSD};

use super::contract::{Contract, Import, Inclusion};
use super::namespaces::is_well_known;
use super::tree::Node;
use super::xsd_model::*;
use crate::error::{Error, Result};

const ARRAY_TYPE: &str = "{http://schemas.xmlsoap.org/wsdl/}arrayType";

pub(super) fn parse(
    root: Node<'_>,
    inclusion: &Inclusion,
    contract: &mut Contract,
    imports: &mut Vec<Import>,
) -> Result<()> {
    let own = root.attribute("targetNamespace").filter(|namespace| !namespace.is_empty());
    let namespace = own.or(inclusion.namespace.as_deref()).unwrap_or_default();
    if namespace.len() > LONGEST_NAMESPACE {
        return Err(root
            .place()
            .invalid(format!("the target namespace is longer than the limit of {LONGEST_NAMESPACE} bytes")));
    }
    let mut schema = Schema { namespace: namespace.to_owned(), ..Schema::default() };
    let references = content(root).filter(|node| is_reference(*node));
    imports.extend(references.filter_map(|node| import(node, namespace, inclusion)));
    let own_definitions = content(root).filter(|node| !is_reference(*node) && node.name() != "notation");
    let redefinitions = root.children_named(XSD, "redefine").flat_map(content);
    for (node, is_redefinition) in own_definitions.map(|it| (it, false)).chain(redefinitions.map(|it| (it, true))) {
        let owner = owner_of(node).ok_or_else(|| unsupported(node))?;
        let is_markup_name = matches!(owner, DefinitionKind::Element | DefinitionKind::Attribute);
        let local = match if is_markup_name { node.xml_name() } else { node.definition_name() } {
            Ok(local) => local,
            Err(error) => {
                contract.warnings.push(format!("a definition is left out: {error}"));
                continue;
            }
        };
        let layer = inclusion.redefined.iter().filter(|it| it.0 == owner && it.1 == local).count();
        let in_layer = |layer| {
            QName::new(namespace, if layer == 0 { local.to_owned() } else { format!("{local}{ORIGINAL}{layer}") })
        };
        let name = in_layer(layer);
        let mut original = None;
        if is_redefinition {
            schema.redefinitions.push((owner, name.clone()));
            original = Some((in_layer(0), in_layer(layer + 1)));
        }
        let mut parser = Parser {
            root,
            is_chameleon: own.is_none(),
            original,
            next: Origin { namespace: namespace.to_owned(), owner, path: vec![name.local.clone()], ordinal: 0 },
        };
        let parsed = parser.global(node, name.clone(), &mut schema);
        contract.define(owner.kind(), &name, node.place(), parsed);
    }
    contract.schemas.push(schema);
    Ok(())
}

fn is_reference(node: Node<'_>) -> bool {
    matches!(node.name(), "import" | "include" | "redefine")
}

fn owner_of(definition: Node<'_>) -> Option<DefinitionKind> {
    Some(match definition.name() {
        "simpleType" | "complexType" => DefinitionKind::Type,
        "element" => DefinitionKind::Element,
        "group" => DefinitionKind::Group,
        "attribute" => DefinitionKind::Attribute,
        "attributeGroup" => DefinitionKind::AttributeGroup,
        _ => return None,
    })
}

fn import(node: Node<'_>, own_namespace: &str, own: &Inclusion) -> Option<Import> {
    let location = node.attribute("schemaLocation").unwrap_or_default().to_owned();
    let (namespace, inclusion) = match (node.name(), node.attribute("namespace").unwrap_or_default()) {
        ("import", namespace) if is_well_known(namespace) => return None,
        ("import", namespace) => (Some(namespace.to_owned()), Inclusion::default()),
        _ => {
            let replaced = content(node).filter_map(|it| Some((owner_of(it)?, it.attribute("name")?.to_owned())));
            let redefined = own.redefined.iter().cloned().chain(replaced).collect();
            (None, Inclusion { namespace: Some(own_namespace.to_owned()), redefined })
        }
    };
    Some(Import { location, namespace, inclusion, place: node.place() })
}

/// The children that mean something.
fn content(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children_in(XSD).filter(|child| child.name() != "annotation")
}

fn documentation(node: Node<'_>) -> String {
    let texts = node.children_named(XSD, "annotation").flat_map(|it| it.children_named(XSD, "documentation"));
    texts.map(Node::text).collect::<Vec<_>>().join("\n\n")
}

fn unsupported(node: Node<'_>) -> Error {
    node.place().unsupported(format!("xs:{} in this place", node.name()))
}

fn value_constraint(node: Node<'_>) -> Option<ValueConstraint> {
    let key = ["fixed", "default"].into_iter().find(|key| node.exact_attribute(key).is_some())?;
    let as_name = node.expanded(key).map(str::to_owned);
    Some(ValueConstraint { text: node.exact_attribute(key)?.to_owned(), as_name, is_fixed: key == "fixed" })
}

fn facets(restriction: Node<'_>) -> WrittenFacets {
    let facet = |node: Node<'_>| Some((node.name().to_owned(), node.exact_attribute("value")?.to_owned()));
    WrittenFacets(content(restriction).filter_map(facet).collect())
}

/// The number of dimensions in each pair of brackets, outermost array first: `int[][,]` has 2, then 1
/// (SOAP 1.1 §5.4.2).
fn ranks(array_type: &str) -> Vec<usize> {
    const MAX_RANK: usize = 8;
    let mut ranks: Vec<_> =
        array_type.split('[').skip(1).take(MAX_RANK).map(|rank| rank.split(',').count().min(MAX_RANK)).collect();
    ranks.reverse();
    ranks
}

/// `None` for `maxOccurs="0"`, which gives no particle (XSD 1.0 Part 1 §3.9.2).
fn occurrence(node: Node<'_>) -> Result<Option<Occurrence>> {
    let count = |key: &str| match node.attribute(key) {
        None => Ok(1),
        Some("unbounded") if key == "maxOccurs" => Ok(u128::MAX),
        Some(text) => text.parse().map_err(|_| node.place().invalid(format!("{key}={text:?} is not a count"))),
    };
    let least = count("minOccurs")?;
    let most = count("maxOccurs")?;
    if most == 0 {
        return Ok(None);
    }
    Ok(Some(Occurrence::between(least.try_into().unwrap_or(u64::MAX), most.try_into().ok())))
}

/// Parses one global definition.
struct Parser<'t> {
    root: Node<'t>,
    /// The schema has no namespace of its own, so names with none are in the includer's (XSD 1.0 Part 1 §4.2.1).
    is_chameleon: bool,
    /// In a redefinition: its own name, and what that means where it builds on itself (XSD 1.0 Part 1 §4.2.2).
    original: Option<(QName, QName)>,
    next: Origin,
}

impl Parser<'_> {
    fn global(&mut self, node: Node<'_>, name: QName, schema: &mut Schema) -> Result<()> {
        match self.next.owner {
            DefinitionKind::Type => schema.types.push((name, self.type_definition(node)?)),
            DefinitionKind::Element => schema.elements.push(self.element(node, name)?),
            DefinitionKind::Attribute => schema.attributes.push(self.attribute(node, name)?),
            DefinitionKind::AttributeGroup => schema.attribute_groups.push((name, self.attribute_uses(node)?)),
            DefinitionKind::Group => {
                let particle = self.particles(node)?.into_iter().next();
                let particle =
                    particle.ok_or_else(|| node.place().invalid("the group has no sequence, choice or all"))?;
                schema.groups.push((name, Particle { doc: documentation(node), ..particle }));
            }
        }
        Ok(())
    }

    fn origin(&mut self) -> Origin {
        let origin = self.next.clone();
        self.next.ordinal += 1;
        origin
    }

    fn under<T>(&mut self, name: &str, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.next.path.push(name.to_owned());
        let parsed = parse(self);
        self.next.path.pop();
        parsed
    }

    fn references(&self, node: Node<'_>, key: &str) -> Result<Vec<Reference>> {
        let adopt = |mut name: QName| {
            if self.is_chameleon && name.namespace.is_empty() {
                name.namespace.clone_from(&self.next.namespace);
            }
            let builds_on_it = match self.next.owner {
                DefinitionKind::Type => key == "base" && self.next.path.len() == 1,
                owner => owner_of(node) == Some(owner),
            };
            let original = self.original.as_ref().filter(|(own, _)| builds_on_it && *own == name);
            Reference { name: original.map_or(name, |(_, original)| original.clone()), place: node.place() }
        };
        Ok(node.names(key)?.into_iter().map(adopt).collect())
    }

    fn reference(&self, node: Node<'_>, key: &str) -> Result<Reference> {
        let missing = || node.place().invalid(format!("xs:{} has no `{key}` attribute", node.name()));
        self.references(node, key)?.into_iter().next().ok_or_else(missing)
    }

    /// A local declaration is in no namespace unless its form is qualified (XSD 1.0 Part 1 §3.2.2, §3.3.2).
    fn local_name(&self, node: Node<'_>, default_form: &str) -> Result<QName> {
        let is_qualified = node.attribute("form").or(self.root.attribute(default_form)) == Some("qualified");
        Ok(QName::new(if is_qualified { self.next.namespace.as_str() } else { "" }, node.xml_name()?))
    }

    fn anonymous_types(&mut self, node: Node<'_>) -> Result<Vec<TypeUse>> {
        let definitions = content(node).filter(|child| matches!(child.name(), "simpleType" | "complexType"));
        definitions.map(|child| Ok(TypeUse::Anonymous(Box::new(self.type_definition(child)?)))).collect()
    }

    /// The type that `key` names, or else the one defined inside.
    fn type_use(&mut self, node: Node<'_>, key: &str) -> Result<Option<TypeUse>> {
        match self.references(node, key)?.into_iter().next() {
            Some(reference) => Ok(Some(TypeUse::Named(reference))),
            None => Ok(self.anonymous_types(node)?.into_iter().next()),
        }
    }

    fn element(&mut self, node: Node<'_>, name: QName) -> Result<Element> {
        if let Some(alternative) = node.children_named(XSD, "alternative").next() {
            return Err(unsupported(alternative));
        }
        Ok(Element {
            name,
            type_use: self.type_use(node, "type")?,
            is_nillable: node.flag("nillable")?,
            is_abstract: node.flag("abstract")?,
            substitutes_for: self.references(node, "substitutionGroup")?.into_iter().map(|it| it.name).collect(),
            value_constraint: value_constraint(node),
            doc: documentation(node),
            place: node.place(),
        })
    }

    fn attribute(&mut self, node: Node<'_>, name: QName) -> Result<Attribute> {
        let type_use = self.type_use(node, "type")?;
        Ok(Attribute {
            name,
            type_use,
            value_constraint: value_constraint(node),
            doc: documentation(node),
            place: node.place(),
        })
    }

    fn attribute_uses(&mut self, parent: Node<'_>) -> Result<Vec<AttributeUse>> {
        let mut uses = Vec::new();
        for node in content(parent) {
            let usage = match node.attribute("use") {
                Some("required") => Usage::Required,
                Some("prohibited") => Usage::Prohibited,
                _ => Usage::Optional,
            };
            uses.push(match node.name() {
                "attribute" if node.attribute("ref").is_some() => {
                    AttributeUse::Reference(self.reference(node, "ref")?, usage, value_constraint(node))
                }
                "attribute" => {
                    let name = self.local_name(node, "attributeFormDefault")?;
                    AttributeUse::Local(self.under(node.xml_name()?, |parser| parser.attribute(node, name))?, usage)
                }
                "attributeGroup" => AttributeUse::Group(self.reference(node, "ref")?),
                "anyAttribute" => AttributeUse::Wildcard,
                _ => continue,
            });
        }
        Ok(uses)
    }

    fn type_definition(&mut self, node: Node<'_>) -> Result<TypeDefinition> {
        match node.name() {
            "simpleType" => self.simple_type(node).map(TypeDefinition::Simple),
            _ => self.complex_type(node).map(TypeDefinition::Complex),
        }
    }

    fn simple_type(&mut self, node: Node<'_>) -> Result<SimpleType> {
        let origin = self.origin();
        let inner = content(node).next().ok_or_else(|| node.place().invalid("the simple type is empty"))?;
        let no_type = || inner.place().invalid(format!("xs:{} names no type", inner.name()));
        let variety = match inner.name() {
            "restriction" => {
                let value = |facet: Node<'_>| {
                    let value = facet
                        .exact_attribute("value")
                        .ok_or_else(|| facet.place().invalid("the facet has no value"))?;
                    Ok((value.to_owned(), documentation(facet)))
                };
                let values = inner.children_named(XSD, "enumeration").map(value).collect::<Result<_>>()?;
                Variety::Restriction(self.type_use(inner, "base")?.ok_or_else(no_type)?, values, facets(inner))
            }
            "list" => {
                Variety::List(self.under("Item", |parser| parser.type_use(inner, "itemType"))?.ok_or_else(no_type)?)
            }
            "union" => {
                let mut members: Vec<_> =
                    self.references(inner, "memberTypes")?.into_iter().map(TypeUse::Named).collect();
                members.extend(self.under("Value", |parser| parser.anonymous_types(inner))?);
                Variety::Union(Some(members).filter(|members| !members.is_empty()).ok_or_else(no_type)?)
            }
            _ => return Err(unsupported(inner)),
        };
        Ok(SimpleType { origin, variety, doc: documentation(node), place: node.place() })
    }

    fn complex_type(&mut self, node: Node<'_>) -> Result<ComplexType> {
        let origin = self.origin();
        let wrapper = content(node).find(|child| matches!(child.name(), "simpleContent" | "complexContent"));
        let (body, base) = match wrapper.map(|wrapper| (wrapper, content(wrapper).next())) {
            None => (node, None),
            Some((wrapper, None)) => return Err(wrapper.place().invalid("there is no extension or restriction")),
            Some((_, Some(body))) => {
                let derivation = match body.name() {
                    "extension" => Derivation::Extension,
                    "restriction" => Derivation::Restriction,
                    _ => return Err(unsupported(body)),
                };
                (body, Some((derivation, self.reference(body, "base")?)))
            }
        };
        let has_simple_content = wrapper.is_some_and(|wrapper| wrapper.name() == "simpleContent");
        let array_type = body.children_named(XSD, "attribute").find(|it| it.attribute(ARRAY_TYPE).is_some());
        let mut particles = if has_simple_content { Vec::new() } else { self.particles(body)? };
        if particles.len() > 1 {
            return Err(body.place().invalid("a complex type has room for one sequence, choice, all or group"));
        }
        Ok(ComplexType {
            origin,
            base,
            has_simple_content,
            text_type: self.under("Value", |parser| parser.anonymous_types(body))?.pop(),
            text_facets: facets(body),
            particle: particles.pop(),
            attributes: self.attribute_uses(body)?,
            array_of: array_type.map(|it| self.reference(it, ARRAY_TYPE).map(TypeUse::Named)).transpose()?,
            array_ranks: ranks(array_type.and_then(|it| it.attribute(ARRAY_TYPE)).unwrap_or_default()),
            is_abstract: node.flag("abstract")?,
            is_mixed: wrapper.filter(|it| it.attribute("mixed").is_some()).unwrap_or(node).flag("mixed")?,
            doc: documentation(node),
            place: node.place(),
        })
    }

    fn particles(&mut self, parent: Node<'_>) -> Result<Vec<Particle>> {
        let mut particles = Vec::new();
        for node in content(parent) {
            if matches!(node.name(), "attribute" | "attributeGroup" | "anyAttribute" | "assert")
                && !matches!(parent.name(), "sequence" | "choice" | "all")
            {
                continue;
            }
            if let Some(occurrence) = occurrence(node)? {
                particles.push(Particle { occurrence, term: self.term(node)?, doc: documentation(node) });
            }
        }
        Ok(particles)
    }

    fn term(&mut self, node: Node<'_>) -> Result<Term> {
        let compositor = match node.name() {
            "element" if node.attribute("ref").is_some() => {
                return self.reference(node, "ref").map(Term::ElementReference);
            }
            "element" => {
                let name = self.local_name(node, "elementFormDefault")?;
                return Ok(Term::Element(Box::new(self.under(node.xml_name()?, |parser| parser.element(node, name))?)));
            }
            "group" => return self.reference(node, "ref").map(Term::GroupReference),
            "any" => return Ok(Term::Wildcard(self.wildcard(node))),
            "sequence" => Compositor::Sequence,
            "choice" => Compositor::Choice,
            "all" => Compositor::All,
            _ => return Err(unsupported(node)),
        };
        let origin = self.origin();
        Ok(Term::Group(ModelGroup { origin, compositor, particles: self.particles(node)?, place: node.place() }))
    }

    fn wildcard(&self, node: Node<'_>) -> Wildcard {
        let own = self.next.namespace.as_str();
        let expand = |word| match word {
            "##targetNamespace" if own.is_empty() => "##local",
            "##targetNamespace" => own,
            other => other,
        };
        match node.attribute("namespace") {
            None | Some("##any") => Wildcard::Any,
            Some("##other") => Wildcard::Other(own.to_owned()),
            Some(list) => Wildcard::Listed(list.split_whitespace().map(|word| expand(word).to_owned()).collect()),
        }
    }
}
