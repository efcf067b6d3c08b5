//! Upload a file and download it again, with neither ever in memory whole.

use taltioni_bindings::{Download, HealthRecordFile, Upload};
use taltioni_sandbox::{ACCESS_TOKEN, Sandbox};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start_with(|options| options.mtom = true)?;
    let record = sandbox.client()?.record(ACCESS_TOKEN);
    let folder = tempfile::tempdir()?;
    let scan = folder.path().join("scan.pdf");
    std::fs::write(&scan, vec![0; 5_000_000])?;

    let upload = Upload::from_path(&scan)?.on_progress(|sent, _| eprint!("{sent} bytes up\r"));
    let id = record.upload_file(HealthRecordFile::new("scan.pdf", "application/pdf", upload)).await?;

    let (file, copy) = record.download_file_to(&id, Download::to_path(folder.path().join("copy.pdf"))?).await?;
    println!("{:?} came down with {} bytes", file.name, copy.metadata()?.len());
    Ok(())
}
