//! What edition 2 refuses at compile time.
//!
//! A `compile_fail` test passes on any error, so this one has each of them as it does compile.
//!
//! ```
//! use constructs::edition2::required::t::*;
//! let person = Person::new("Ann", 40);
//! let _ = Person { age: 41, ..person.clone() };
//! let _ = Root::new(1, Grade::A, None, ["tag"], person.clone());
//! let _ = (Options::default(), Grade::from("A"), AnyParty::from(person.clone()), PaymentChoice::from(person.clone()));
//! let _ = PaymentChoice::Branch(Company::new("Acme"));
//! let _ = AnyParty::from(person).name();
//! ```
//!
//! A struct with a required member has no `Default`.
//!
//! ```compile_fail,E0277
//! use constructs::edition2::required::t::*;
//! let _ = Person { age: 41, ..Default::default() };
//! ```
//!
//! Nor has an enumeration, a choice, or a type with subtypes.
//!
//! ```compile_fail,E0599
//! let _ = constructs::edition2::required::t::Grade::default();
//! ```
//!
//! ```compile_fail,E0599
//! let _ = constructs::edition2::required::t::PaymentChoice::default();
//! ```
//!
//! ```compile_fail,E0599
//! let _ = constructs::edition2::required::t::AnyParty::default();
//! ```
//!
//! `new` takes every required member, a nillable one too.
//!
//! ```compile_fail,E0061
//! use constructs::edition2::required::t::*;
//! let _ = Root::new(1, Grade::A, ["tag"], Person::new("Ann", 40));
//! ```
//!
//! A type that two variants have says nothing of which is meant.
//!
//! ```compile_fail,E0277
//! use constructs::edition2::required::t::*;
//! let _ = PaymentChoice::from(Company::new("Acme"));
//! ```
//!
//! A member that only some subtypes have gets no accessor.
//!
//! ```compile_fail,E0599
//! use constructs::edition2::required::t::*;
//! let _ = AnyParty::from(Person::new("Ann", 40)).age();
//! ```
