//! Files that go up from a path or a reader, and come down to a path or a writer.

use std::io::{self, Cursor, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use taltioni_bindings::operations::GetHealthRecordItem;
use taltioni_sandbox::Failure;

use super::*;

/// Noise, with what a MIME reader could take for the start of a boundary.
fn noise(size: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(size as u64);
    std::iter::repeat_with(|| [&random.u64(..).to_le_bytes()[..], b"\r\n--"].concat()).flatten().take(size).collect()
}

fn scan(data: impl Into<Binary>) -> HealthRecordFile {
    HealthRecordFile::new("scan.pdf", "application/pdf", data)
}

fn names_in(folder: &Path) -> Vec<String> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

type Steps = Arc<Mutex<Vec<u64>>>;

fn progress() -> (Steps, impl FnMut(u64, Option<u64>) + Send + 'static) {
    let steps = Steps::default();
    (Arc::clone(&steps), move |done, _| steps.lock().unwrap().push(done))
}

#[tokio::test]
async fn a_file_goes_up_and_comes_down_whole_as_mtom_and_as_base64() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("source");
    let copy = folder.path().join("copy");
    for mtom in [false, true] {
        let sandbox = Sandbox::start_with(|options| options.mtom = mtom).unwrap();
        for size in [0, 1, 767, 768, 65_537, 1_500_001] {
            let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
            let data = noise(size);
            std::fs::write(&source, &data).unwrap();
            let ((up, on_up), (down, on_down)) = (progress(), progress());
            let id = record.upload_file(scan(Upload::from_path(&source).unwrap().on_progress(on_up))).await.unwrap();
            let download = Download::to_path(&copy).unwrap().on_progress(on_down);
            let (file, path) = record.download_file_to(&id, download).await.unwrap();
            assert!(std::fs::read(path).unwrap() == data, "{size} bytes, MTOM {mtom}");
            assert_eq!((file.name.as_deref(), file.data), (Some("scan.pdf"), None));
            for steps in [up, down] {
                assert_eq!(steps.lock().unwrap().last().copied().unwrap_or(0), size as u64);
            }
        }
    }
    assert_eq!(names_in(folder.path()).len(), 2);
}

#[tokio::test]
async fn a_reader_is_read_once_even_where_mtom_turns_out_to_be_refused() {
    for (mtom, size) in [(false, 5000), (false, 2_000_000), (true, 5000), (true, 2_000_000)] {
        let sandbox = Sandbox::start_with(|options| options.mtom = mtom).unwrap();
        let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
        let data = noise(size);
        let id = record.upload_file(scan(Upload::from_reader(Cursor::new(data.clone()), size as u64).unwrap())).await;
        let (_, written) = record.download_file_to(&id.unwrap(), Download::to_writer(Vec::new())).await.unwrap();
        assert!(written == data, "{size} bytes, MTOM {mtom}");
    }
}

#[tokio::test]
async fn content_of_another_length_than_was_said_is_never_stored() {
    for mtom in [false, true] {
        let sandbox = Sandbox::start_with(|options| options.mtom = mtom).unwrap();
        let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
        for actual in [99_999, 100_001] {
            let upload = Upload::from_reader(Cursor::new(noise(actual)), 100_000).unwrap();
            let error = record.upload_file(scan(upload)).await.unwrap_err();
            assert!(matches!(kind(&error), CallErrorKind::File) && !error.is_outcome_unknown(), "{error:?}");
        }
        assert_eq!(record.items("HealthRecordFile").all().await.unwrap(), []);
    }
    assert!(Upload::from_path("no/such.pdf").unwrap_err().to_string().contains("no/such.pdf"));
}

#[tokio::test]
async fn an_upload_is_never_written_out_as_if_it_were_empty() {
    let file = scan(Upload::from_reader(Cursor::new(noise(10)), 10).unwrap());
    assert!(serde_json::to_string(&file).is_err() && to_xml(&file).is_err());
}

#[tokio::test]
async fn a_download_that_fails_leaves_the_folder_as_it_was() {
    let sandbox = Sandbox::start_with(|options| options.mtom = true).unwrap();
    let id = sandbox.client().unwrap().record(ACCESS_TOKEN).upload_file(scan(noise(300_000))).await.unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scan.pdf");
    std::fs::write(&path, "yesterday's").unwrap();
    for missing in [1, 60, 150_000] {
        let address = sandbox.address();
        let cutter =
            Server::start(move |request| request.forward(address, "/Taltioni").without_last(missing).then_close());
        record_at(&cutter).download_file_to(&id, Download::to_path(&path).unwrap()).await.unwrap_err();
    }
    let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
    assert!(record.download_file_to("0", Download::to_path(&path).unwrap()).await.unwrap_err().is_not_found());
    assert_eq!(names_in(folder.path()), ["scan.pdf"]);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "yesterday's");
}

#[tokio::test]
async fn a_retried_download_starts_a_file_over_and_never_repeats_itself_to_a_writer() {
    for mtom in [false, true] {
        retry_downloads(Sandbox::start_with(|options| options.mtom = mtom).unwrap()).await;
    }
}

async fn retry_downloads(sandbox: Sandbox) {
    // More than the client reads ahead of its writer, so that the writer has been used when the reply is cut.
    let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
    let data = noise(6_000_000);
    let id = record.upload_file(scan(data.clone())).await.unwrap();
    let address = sandbox.address();
    let flaky = || {
        Server::start(move |request| match request.forward(address, "/Taltioni") {
            reply if request.number == 0 => reply.without_last(100_000).then_close(),
            reply => reply,
        })
    };
    let folder = tempfile::tempdir().unwrap();
    let server = flaky();
    let download = Download::to_path(folder.path().join("scan.pdf")).unwrap();
    let (_, path) = record_at(&server).download_file_to(&id, download).await.unwrap();
    assert!(std::fs::read(path).unwrap() == data);

    let server = flaky();
    record_at(&server).download_file_to(&id, Download::to_writer(Vec::new())).await.unwrap_err();
    sandbox.fail_next_of::<GetHealthRecordItem>([Failure::HangUpBefore]);
    assert!(record.download_file_to(&id, Download::to_writer(Vec::new())).await.unwrap().1 == data);
}

#[tokio::test]
async fn base64_that_answers_another_request_is_never_written() {
    let sandbox = Sandbox::start_with(|options| options.mtom = false).unwrap();
    let id = sandbox.client().unwrap().record(ACCESS_TOKEN).upload_file(scan(noise(1_000_000))).await.unwrap();
    let address = sandbox.address();
    let first = std::sync::OnceLock::new();
    let replaying = Server::start(move |request| first.get_or_init(|| request.forward(address, "/Taltioni")).clone());
    let record = record_at(&replaying);
    record.download_file_to(&id, Download::to_writer(Vec::new())).await.unwrap();
    let (steps, on_progress) = progress();
    let error =
        record.download_file_to(&id, Download::to_writer(Vec::new()).on_progress(on_progress)).await.unwrap_err();
    assert!(matches!(kind(&error), CallErrorKind::RequestIdMismatch) && steps.lock().unwrap().is_empty(), "{error:?}");
}

#[tokio::test]
async fn a_dotnet_attachment_is_the_same_however_the_network_splits_it() {
    for row in Canned::index().into_iter().filter(|row| row[0].contains("file") && row[2].contains("multipart")) {
        let whole = Canned::serve(&row[0]);
        let reply = record_at(&whole).get_health_record_item(Default::default()).await.unwrap();
        let file = reply.health_record_data.unwrap().health_record_files()[0].clone();
        for piece in [1, 7, 61, 4096] {
            let canned = Canned::load(&row[0]);
            let server = Server::start(move |request| {
                Response::chunked(&canned.content_type, canned.body_for(request).chunks(piece))
            });
            let id = file.id.as_deref().unwrap_or_default();
            let (_, written) = record_at(&server).download_file_to(id, Download::to_writer(Vec::new())).await.unwrap();
            assert!(Some(written.into()) == file.data, "{} in pieces of {piece}", row[0]);
        }
    }
}

#[tokio::test]
async fn a_full_disk_is_an_error() {
    #[derive(Debug)]
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    for mtom in [false, true] {
        let sandbox = Sandbox::start_with(|options| options.mtom = mtom).unwrap();
        let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
        let id = record.upload_file(file_of(5000)).await.unwrap();
        let error = record.download_file_to(&id, Download::to_writer(Full)).await.unwrap_err();
        assert!(matches!(kind(&error), CallErrorKind::File) && !error.is_transient(), "{error:?}");
    }
}
