//! The code of the benchmark's own contracts.
#![allow(dead_code, reason = "the benchmark calls a part of what is generated")]

pub mod inventory {
    include!(concat!(env!("OUT_DIR"), "/inventory/mod.rs"));
}

pub mod ledger {
    include!(concat!(env!("OUT_DIR"), "/ledger/mod.rs"));
}

pub mod tree {
    include!(concat!(env!("OUT_DIR"), "/tree/mod.rs"));
}
