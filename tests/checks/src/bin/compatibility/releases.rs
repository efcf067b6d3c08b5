//! The releases, and how their checks differ.

pub struct Release {
    pub commit: &'static str,
    /// The crates that applications depend on, each with its folder today.
    pub crates: &'static [(&'static str, &'static str)],
    /// Where those crates have tests of their own.
    pub test_folders: &'static [&'static str],
    /// The pages whose examples must run.
    pub manual_pages: &'static [&'static str],
    /// The generator's settings that its build script gives every fixture, in TOML.
    pub fixture_settings: &'static str,
    /// The fixtures' tests that are not run.
    pub skipped_tests: &'static [&'static str],
    /// Whether it has `Mark`, serde for `Item`, and `fetch`, which `examples/write_stored_data.rs` and its check use.
    pub writes_stored_data: bool,
}

pub const RELEASES: [Release; 2] = [
    Release {
        commit: "be48862",
        crates: &[
            ("wsdl-runtime", "codegen/runtime"),
            ("wsdl-codegen", "codegen/generator"),
            ("taltioni-bindings", "taltioni-bindings"),
            ("taltioni-sandbox", "tests/sandbox"),
        ],
        test_folders: &["codegen/runtime/tests", "codegen/generator/tests"],
        manual_pages: &["README", "guide", "sandbox"],
        fixture_settings: "",
        // Each ends by expecting an error for a row of `docs/drift.md` that is read: a name in another namespace,
        // an `xsi:type` with no declared prefix, and another lexical form of a number. Today's tests have the rest of them.
        skipped_tests: &[
            "forms_decide_namespaces_at_every_depth",
            "subtypes_are_told_apart_by_xsi_type",
            "a_wrong_value_is_refused_with_its_path_and_without_itself",
        ],
        writes_stored_data: false,
    },
    Release {
        commit: "27a9c4d",
        crates: &[
            ("wsdl-messages", "codegen/messages"),
            ("wsdl-runtime", "codegen/runtime"),
            ("wsdl-security", "codegen/security"),
            ("wsdl-server", "codegen/server"),
            ("wsdl-codegen", "codegen/generator"),
            ("taltioni-bindings", "taltioni-bindings"),
            ("taltioni-sandbox", "tests/sandbox"),
        ],
        test_folders: &["codegen/messages/tests", "codegen/generator/tests"],
        manual_pages: &["README", "guide", "sandbox", "connecting", "drift", "server"],
        fixture_settings: "server = true",
        // It ends by expecting an error for an undeclared prefix in the body, which `Tolerant` reads and reports.
        // Today's test has the rest of it.
        skipped_tests: &["damage_around_the_body_is_read_past_only_by_opt_in"],
        writes_stored_data: true,
    },
];
