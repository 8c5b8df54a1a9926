//! Two bounded caches: compiled documents by their text, and automatic persisted queries by hash.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use apollo_compiler::ExecutableDocument;
use apollo_compiler::validation::Valid;
use quick_cache::sync::{Cache, DefaultLifecycle};
use quick_cache::{OptionsBuilder, Weighter};
use sha2::{Digest, Sha256};

use super::flatten::FlatOperation;
use crate::graphql::reply::Refusal;
use crate::graphql::request::Request;
use crate::model::{Error, Result};

/// A document that has passed validation and the limits.
pub struct Document {
    pub valid: Valid<ExecutableDocument>,
    /// Its only operation, unless that depends on variables through `@skip` or `@include`.
    pub flat: OnceLock<Arc<FlatOperation>>,
    /// No other document in this process has it.
    pub number: u64,
}

impl Document {
    pub fn new(valid: Valid<ExecutableDocument>) -> Self {
        static COMPILED: AtomicU64 = AtomicU64::new(0);
        Self {
            valid,
            flat: OnceLock::new(),
            number: COMPILED.fetch_add(1, Ordering::Relaxed),
        }
    }
}

/// Bytes of text. A compiled document takes some tens of times as much.
const COMPILED_TEXT: u64 = 512 << 10;
const PERSISTED_TEXT: u64 = 8 << 20;
const ENTRY_OVERHEAD: usize = 256;

#[derive(Clone)]
struct TextSize;

impl Weighter<Arc<str>, Arc<Document>> for TextSize {
    fn weight(&self, text: &Arc<str>, _: &Arc<Document>) -> u64 {
        (text.len() + ENTRY_OVERHEAD) as u64
    }
}

impl Weighter<String, Arc<str>> for TextSize {
    fn weight(&self, _: &String, text: &Arc<str>) -> u64 {
        (text.len() + ENTRY_OVERHEAD) as u64
    }
}

pub struct Documents {
    compiled: Cache<Arc<str>, Arc<Document>, TextSize>,
    persisted: Cache<String, Arc<str>, TextSize>,
}

impl Documents {
    pub fn new() -> Result<Self> {
        // One shard, since an entry has to fit into a single one.
        let options = |bytes: u64| {
            let mut options = OptionsBuilder::new();
            options
                .shards(1)
                .estimated_items_capacity(1_000)
                .weight_capacity(bytes);
            options.build().map_err(Error::internal)
        };
        Ok(Self {
            compiled: Cache::with_options(
                options(COMPILED_TEXT)?,
                TextSize,
                Default::default(),
                DefaultLifecycle::default(),
            ),
            persisted: Cache::with_options(
                options(PERSISTED_TEXT)?,
                TextSize,
                Default::default(),
                DefaultLifecycle::default(),
            ),
        })
    }

    /// The request's document: sent, remembered under its hash, or both.
    pub fn text_of(&self, request: &mut Request) -> Result<Arc<str>, Refusal> {
        let sent = request.query.take().map(Arc::from);
        let Some(persisted) = request.persisted_query() else {
            return sent.ok_or_else(|| Refusal::invalid("the parameter `query` is missing"));
        };
        let hash = persisted["sha256Hash"]
            .as_str()
            .filter(|_| persisted["version"] == 1);
        let hash = hash
            .ok_or_else(|| Refusal::invalid("persistedQuery needs version 1 and a sha256Hash"))?;
        let hash = hash.to_ascii_lowercase();
        let Some(text) = sent.filter(|text| !text.is_empty()) else {
            return self
                .persisted
                .get(&hash)
                .ok_or(Refusal::PersistedQueryNotFound);
        };
        if hex::encode(Sha256::digest(text.as_bytes())) != hash {
            return Err(Refusal::invalid(
                "persistedQuery.sha256Hash is not the hash of the query",
            ));
        }
        self.persisted.insert(hash, text.clone());
        Ok(text)
    }

    pub fn compiled(
        &self,
        text: Arc<str>,
        compile: impl FnOnce(&str) -> Result<Document, Refusal>,
    ) -> Result<Arc<Document>, Refusal> {
        if let Some(document) = self.compiled.get(&text) {
            return Ok(document);
        }
        let document = Arc::new(compile(&text)?);
        self.compiled.insert(text, document.clone());
        Ok(document)
    }
}
