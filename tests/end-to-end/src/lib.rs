//! The tests are in `tests/`. Here, the examples in the manual are compiled and run.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guide.md")]
struct Guide;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/sandbox.md")]
struct Sandbox;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/connecting.md")]
struct Connecting;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/drift.md")]
struct Drift;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/server.md")]
struct Servers;
