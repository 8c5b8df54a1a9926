//! The specification's CollectFields, done ahead of execution: fragments are written out, `@skip`
//! and `@include` are applied, and the fields under one response key become one.

use std::sync::Arc;

use apollo_compiler::ast::{DirectiveList, OperationType};
use apollo_compiler::executable::{Field, Operation, Selection, SelectionSet};
use apollo_compiler::schema::ExtendedType;
use apollo_compiler::{ExecutableDocument, Node, Schema};
use async_graphql::parser::types as flat;
use async_graphql::{Name, Pos, Positioned, Value, Variables};
use async_graphql_value::Value as Literal;
use indexmap::IndexMap;

use super::coerce::{Coercer, literal};
use crate::graphql::cost::size;
use crate::graphql::limits::MAX_INPUT_VALUES;
use crate::model::{Error, Fault, Map, Result};
use crate::service::budget::BYTES_PER_VALUE;

pub struct FlatOperation {
    pub definition: Arc<Positioned<flat::OperationDefinition>>,
    /// It holds only for the variables that it was made with.
    pub is_conditional: bool,
    inputs: Inputs,
}

/// Every field gets its own copy of its arguments, so one large variable could fill the memory.
#[derive(Default)]
struct Inputs {
    literal_values: usize,
    variable_uses: Map<Name, usize>,
}

impl FlatOperation {
    pub fn check_input_size(&self, variables: &Variables) -> Result<()> {
        let uses = self.inputs.variable_uses.iter();
        let copies = uses.map(|(name, uses)| uses * variables.get(name).map_or(0, size));
        check_size(self.inputs.literal_values + copies.sum::<usize>())
    }
}

pub fn flatten(
    schema: &Schema,
    document: &ExecutableDocument,
    operation: &Operation,
    variables: &Variables,
) -> Result<FlatOperation> {
    let mut flattener = Flattener {
        schema,
        operation,
        document,
        variables,
        is_conditional: false,
        inputs: Inputs::default(),
    };
    let selection_set = flattener.merge(&[&operation.selection_set])?;
    let variable_definitions = operation.variables.iter().filter_map(|variable| {
        Some(nowhere(flat::VariableDefinition {
            name: nowhere(Name::new(&variable.name)),
            var_type: nowhere(flat::Type::new(&variable.ty.to_string())?),
            directives: Vec::new(),
            default_value: None,
        }))
    });
    let definition = flat::OperationDefinition {
        ty: match operation.operation_type {
            OperationType::Query => flat::OperationType::Query,
            OperationType::Mutation => flat::OperationType::Mutation,
            OperationType::Subscription => flat::OperationType::Subscription,
        },
        variable_definitions: variable_definitions.collect(),
        directives: Vec::new(),
        selection_set,
    };
    Ok(FlatOperation {
        definition: Arc::new(nowhere(definition)),
        is_conditional: flattener.is_conditional,
        inputs: flattener.inputs,
    })
}

struct Flattener<'a> {
    operation: &'a Operation,
    schema: &'a Schema,
    document: &'a ExecutableDocument,
    variables: &'a Variables,
    is_conditional: bool,
    inputs: Inputs,
}

type Grouped<'a> = IndexMap<&'a str, Vec<&'a Node<Field>>>;

impl<'a> Flattener<'a> {
    /// `sets` are all on one type. For a union or an interface, the result has one fragment for each member.
    fn merge(&mut self, sets: &[&'a SelectionSet]) -> Result<Positioned<flat::SelectionSet>> {
        let Some(ty) = sets.first().map(|set| &set.ty) else {
            return Ok(nowhere(flat::SelectionSet::default()));
        };
        let members: Vec<_> = match self.schema.types.get(ty) {
            Some(ExtendedType::Union(union)) => union.members.iter().map(|it| &it.name).collect(),
            Some(ExtendedType::Interface(_)) => {
                let types = self.schema.types.keys();
                types.filter(|it| self.schema.is_subtype(ty, it)).collect()
            }
            _ => return self.fields_of(ty, sets),
        };
        let mut items = Vec::new();
        for member in members {
            let on = nowhere(Name::new(member.as_str()));
            items.push(nowhere(flat::Selection::InlineFragment(nowhere(
                flat::InlineFragment {
                    type_condition: Some(nowhere(flat::TypeCondition { on })),
                    directives: Vec::new(),
                    selection_set: self.fields_of(member, sets)?,
                },
            ))));
        }
        Ok(nowhere(flat::SelectionSet { items }))
    }

    fn fields_of(
        &mut self,
        object_type: &str,
        sets: &[&'a SelectionSet],
    ) -> Result<Positioned<flat::SelectionSet>> {
        let mut grouped = Grouped::new();
        for set in sets {
            self.collect(object_type, set, &mut grouped)?;
        }
        let fields = grouped.values().map(|fields| self.field(fields));
        let items = fields.map(|field| Ok(nowhere(flat::Selection::Field(field?))));
        Ok(nowhere(flat::SelectionSet {
            items: items.collect::<Result<_>>()?,
        }))
    }

    fn collect(
        &mut self,
        object_type: &str,
        set: &'a SelectionSet,
        grouped: &mut Grouped<'a>,
    ) -> Result<()> {
        for selection in &set.selections {
            if !self.is_included(selection.directives())? {
                continue;
            }
            let inner = match selection {
                Selection::Field(field) => {
                    grouped.entry(field.response_key()).or_default().push(field);
                    continue;
                }
                Selection::InlineFragment(fragment) => Some(&fragment.selection_set),
                Selection::FragmentSpread(spread) => spread
                    .fragment_def(self.document)
                    .map(|it| &it.selection_set),
            };
            if let Some(inner) = inner
                .filter(|it| it.ty == object_type || self.schema.is_subtype(&it.ty, object_type))
            {
                self.collect(object_type, inner, grouped)?;
            }
        }
        Ok(())
    }

    fn is_included(&mut self, directives: &DirectiveList) -> Result<bool> {
        Ok(self.condition(directives, "skip")? != Some(true)
            && self.condition(directives, "include")? != Some(false))
    }

    fn condition(&mut self, directives: &DirectiveList, name: &str) -> Result<Option<bool>> {
        let Some(value) = directives
            .get(name)
            .and_then(|it| it.specified_argument_by_name("if"))
        else {
            return Ok(None);
        };
        let Some(variable) = value.as_variable() else {
            return Ok(value.to_bool());
        };
        self.is_conditional = true;
        match self.variables.get(variable.as_str()) {
            Some(Value::Boolean(flag)) => Ok(Some(*flag)),
            _ => Err(Error::violation(
                variable.as_str(),
                Fault::Required,
                format!("must not be null for @{name}"),
            )),
        }
    }

    /// Validation has shown that fields under one key agree in name and arguments.
    fn field(&mut self, fields: &[&'a Node<Field>]) -> Result<Positioned<flat::Field>> {
        let first = fields[0];
        let at = first
            .location()
            .and_then(|span| span.line_column(&self.document.sources));
        let at = at
            .map(|it| Pos::from((it.line, it.column)))
            .unwrap_or_default();
        let (mut arguments, mut coercer) = (Vec::new(), Coercer::new(self.schema));
        for argument in &first.arguments {
            let value = literal(&argument.value)?;
            self.inputs.count(&value);
            check_size(self.inputs.literal_values)?;
            if let Some(definition) = first.definition.argument_by_name(&argument.name) {
                coercer.written(self.operation, definition, &argument.value);
            }
            arguments.push((
                nowhere(Name::new(&argument.name)),
                Positioned::new(value, at),
            ));
        }
        coercer.finish()?;
        let sets: Vec<_> = fields.iter().map(|field| &field.selection_set).collect();
        let field = flat::Field {
            alias: first.alias.as_ref().map(|alias| nowhere(Name::new(alias))),
            name: nowhere(Name::new(&first.name)),
            arguments,
            directives: Vec::new(),
            selection_set: self.merge(&sets)?,
        };
        Ok(Positioned::new(field, at))
    }
}

impl Inputs {
    fn count(&mut self, value: &Literal) {
        self.literal_values += 1;
        match value {
            Literal::Variable(name) => *self.variable_uses.entry(name.clone()).or_default() += 1,
            Literal::String(text) => self.literal_values += text.len() / BYTES_PER_VALUE,
            Literal::List(items) => items.iter().for_each(|item| self.count(item)),
            Literal::Object(fields) => fields.values().for_each(|field| self.count(field)),
            _ => {}
        }
    }
}

fn check_size(values: usize) -> Result<()> {
    if values > MAX_INPUT_VALUES {
        let message = format!(
            "the arguments of all fields hold more than {MAX_INPUT_VALUES} values together"
        );
        return Err(Error::LimitExceeded(message));
    }
    Ok(())
}

/// Only fields need a position, for their errors.
fn nowhere<T>(node: T) -> Positioned<T> {
    Positioned::new(node, Pos::default())
}
