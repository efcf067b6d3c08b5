//! zeep against the sandbox.

use anyhow::Result;
use checks::{python, run};
use taltioni_sandbox::Sandbox;

pub fn check() -> Result<()> {
    for mtom in [false, true] {
        let sandbox = Sandbox::start_with(|options| options.mtom = mtom)?;
        let printed = run(python("zeep_client.py", "zeep")?.arg(format!("http://{}", sandbox.address())))?;
        println!(
            "ok: zeep against the sandbox, with {} replies: {}",
            if mtom { "MTOM" } else { "text" },
            printed.trim()
        );
    }
    Ok(())
}
