//! Takes a request through the limits, validation, coercion and flattening.

use std::sync::Arc;

use apollo_compiler::parser::Parser;
use apollo_compiler::validation::{DiagnosticList, Valid};
use apollo_compiler::{Schema, introspection};
use async_graphql::Pos;
use tokio::sync::Semaphore;

use super::documents::{Document, Documents};
use super::flatten::flatten;
use super::prepared::Operation;
use super::{coerce, measure};
use crate::graphql::limits::{MAX_INPUT_VALUES, QueryLimits};
use crate::graphql::reply::Refusal;
use crate::graphql::request::Request;
use crate::graphql::sdl::sdl;
use crate::model::{Error, Result};

/// A longer document is compiled away from the threads that serve requests.
const LONG_DOCUMENT: usize = 16 << 10;
const PARSER_DEPTH: usize = 128;
const REPORTED_FAULTS: usize = 50;

pub struct Preparer {
    schema: Valid<Schema>,
    limits: QueryLimits,
    documents: Documents,
    long_document_turn: Arc<Semaphore>,
}

impl Preparer {
    pub fn new(limits: QueryLimits) -> Result<Self> {
        Ok(Self {
            schema: Schema::parse_and_validate(sdl(), "schema.graphql").map_err(Error::internal)?,
            limits,
            documents: Documents::new()?,
            long_document_turn: Arc::new(Semaphore::new(1)),
        })
    }

    pub async fn prepare(self: &Arc<Self>, mut request: Request) -> Result<Operation, Refusal> {
        let text = self.documents.text_of(&mut request)?;
        if text.len() <= LONG_DOCUMENT {
            return self.prepare_now(text, request);
        }
        let turn = self
            .long_document_turn
            .clone()
            .acquire_owned()
            .await
            .map_err(Error::internal)?;
        let this = self.clone();
        let task = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            this.prepare_now(text, request)
        });
        task.await.map_err(Error::internal)?
    }

    fn prepare_now(&self, text: Arc<str>, request: Request) -> Result<Operation, Refusal> {
        let document = self.documents.compiled(text, |text| self.compile(text))?;
        let operations = &document.valid.operations;
        let operation = operations.get(
            request
                .operation_name
                .as_deref()
                .filter(|name| !name.is_empty()),
        );
        let operation = operation.map_err(|why| Refusal::invalid(why.message()))?;
        let variables = coerce::variables(&self.schema, operation, request.variables)?;
        let flat = match document.flat.get() {
            Some(flat) => flat.clone(),
            None => Arc::new(flatten(
                &self.schema,
                &document.valid,
                operation,
                &variables,
            )?),
        };
        let is_fixed = !flat.is_conditional && operations.len() == 1;
        if is_fixed {
            document.flat.get_or_init(|| flat.clone());
        }
        flat.check_input_size(&variables)?;
        Ok(Operation {
            flat,
            variables,
            document: is_fixed.then_some(document.number),
        })
    }

    fn compile(&self, text: &str) -> Result<Document, Refusal> {
        let mut parser = Parser::new()
            .recursion_limit(PARSER_DEPTH)
            .token_limit(MAX_INPUT_VALUES);
        let syntax = parser.parse_ast(text, "request");
        if parser.recursion_reached() > PARSER_DEPTH {
            return Err(Error::LimitExceeded("the document nests too deeply".to_owned()).into());
        }
        if parser.tokens_reached() > MAX_INPUT_VALUES {
            return Err(Error::LimitExceeded(
                "the document is too long: send large inputs as variables".to_owned(),
            )
            .into());
        }
        let syntax = syntax.map_err(|it| invalid(&it.errors))?;
        measure::check(&syntax, &self.limits)?;
        let valid = syntax
            .to_executable_validate(&self.schema)
            .map_err(|it| invalid(&it.errors))?;
        for operation in valid.operations.iter() {
            introspection::check_max_depth(&valid, operation)
                .map_err(|why| Error::LimitExceeded(why.message().to_string()))?;
        }
        Ok(Document::new(valid))
    }
}

fn invalid(diagnostics: &DiagnosticList) -> Refusal {
    let faults = diagnostics.iter().take(REPORTED_FAULTS).map(|diagnostic| {
        let fault = diagnostic.to_json();
        let locations = fault
            .locations
            .iter()
            .map(|it| Pos::from((it.line, it.column)));
        (fault.message, locations.collect())
    });
    Refusal::Invalid(faults.collect())
}
