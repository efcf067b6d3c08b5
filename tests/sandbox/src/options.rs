//! The behaviours that the guide leaves open.

/// How a sandbox behaves where the real service's behaviour is not known.
#[derive(Debug, Clone, clap::Args)]
#[non_exhaustive]
pub struct Options {
    /// The port on 127.0.0.1; 0 takes a free one
    #[arg(long, default_value_t = 0)]
    pub port: u16,
    /// Be an MTOM endpoint: take MTOM as well as text, and always answer in multipart
    #[arg(long)]
    pub mtom: bool,
    /// The number of the first page
    #[arg(long, default_value_t = Self::default().page_base, value_parser = clap::value_parser!(i32).range(0..=1))]
    pub page_base: i32,
    /// The registered redirect URL. Any URL on loopback is taken too
    #[arg(long, default_value_t = Self::default().redirect_uri)]
    pub redirect_uri: String,
    /// The largest request, in bytes. WCF's own default is 65536
    #[arg(long, default_value_t = Self::default().max_request_bytes)]
    pub max_request_bytes: usize,
    /// The most items in a page, whatever PageSize asks for
    #[arg(long, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub max_page_size: Option<usize>,
    /// Erase a file's data when it is updated without any
    #[arg(long)]
    pub erase_file_data: bool,
    /// Store a new file that has no data
    #[arg(long)]
    pub accept_files_without_data: bool,
    /// Store SourceSystem and IdInSourceSystem in lower case
    #[arg(long)]
    pub lowercase_sources: bool,
    /// Ignore case when an item is asked for by its source, as SQL Server's default collation does
    #[arg(long)]
    pub ignore_source_case: bool,
    /// Cut IdInSourceSystem to this many characters
    #[arg(long)]
    pub max_source_id_length: Option<usize>,
    /// Cut the numbers of observations and lab results to this many decimals
    #[arg(long)]
    pub decimals: Option<u8>,
    /// Round EffectiveDateTime, DateValue and the audit times to 1/300 s, as SQL Server's datetime does
    #[arg(long)]
    pub sql_datetime: bool,
    /// Leave SourceSystem and IdInSourceSystem out of lists
    #[arg(long)]
    pub lists_omit_source: bool,
    /// List each file with an empty Data element
    #[arg(long)]
    pub lists_empty_file_data: bool,
    /// Give every application's items, whatever FilterByApplicationId says
    #[arg(long)]
    pub ignore_application_filter: bool,
    /// Refuse an update whose Version is not the item's latest
    #[arg(long)]
    pub refuse_stale_versions: bool,
    /// How many seconds the HTTP Date header is ahead of the clock that LastUpdated comes from
    #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
    pub date_offset_seconds: i32,
}

impl Default for Options {
    fn default() -> Self {
        let redirect_uri = "https://myapp.com/AuthCallback".to_owned();
        Self {
            port: 0,
            mtom: false,
            page_base: 0,
            redirect_uri,
            max_request_bytes: 256 << 20,
            max_page_size: None,
            erase_file_data: false,
            accept_files_without_data: false,
            lowercase_sources: false,
            ignore_source_case: false,
            max_source_id_length: None,
            decimals: None,
            sql_datetime: false,
            lists_omit_source: false,
            lists_empty_file_data: false,
            ignore_application_filter: false,
            refuse_stale_versions: false,
            date_offset_seconds: 0,
        }
    }
}
