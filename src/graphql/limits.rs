use clap::Args;

/// Bounds on one GraphQL operation. Past one, the answer is `LIMIT_EXCEEDED`.
#[derive(Args, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct QueryLimits {
    /// How deeply fields may nest
    #[arg(long, env = "ROLEGRAPH_MAX_DEPTH", value_name = "N", default_value_t = Self::default().max_depth)]
    pub max_depth: usize,
    /// Aliases in a document, with fragments expanded
    #[arg(long, env = "ROLEGRAPH_MAX_ALIASES", value_name = "N", default_value_t = Self::default().max_aliases)]
    pub max_aliases: usize,
    /// Fields and fragment spreads in a document, with fragments expanded
    #[arg(long, env = "ROLEGRAPH_MAX_FIELDS", value_name = "N", default_value_t = Self::default().max_fields)]
    pub max_fields: usize,
    /// Values in an answer. Each field of each object is one, and so are 64 bytes of text
    #[arg(long, env = "ROLEGRAPH_MAX_ANSWER_VALUES", value_name = "N", default_value_t = Self::default().max_answer_values)]
    pub max_answer_values: usize,
}

impl Default for QueryLimits {
    fn default() -> Self {
        Self {
            max_depth: 20,
            max_aliases: 250,
            max_fields: 5_000,
            max_answer_values: 500_000,
        }
    }
}

/// Values in the inputs of one request. A role with every list full has about half as many.
pub const MAX_INPUT_VALUES: usize = 400_000;
