//! Input coercion as the GraphQL specification has it. Unlike apollo-compiler's, it reports every
//! fault with its path, so that a form can mark a malformed date like any other violation.

use apollo_compiler::Schema;
use apollo_compiler::ast::{self, Type};
use apollo_compiler::executable::Operation;
use apollo_compiler::schema::{ExtendedType, InputObjectType};
use async_graphql::{Name, Number, Value, Variables};
use async_graphql_value::Value as Literal;
use indexmap::IndexMap;

use crate::model::{Error, Fault, Path, Result, Segment, Timestamp, Violations};

const REPORTED_FAULTS: usize = 1_000;

/// The operation's variables with their defaults filled in, and no others.
pub fn variables(schema: &Schema, operation: &Operation, mut sent: Variables) -> Result<Variables> {
    let mut coercer = Coercer::new(schema);
    let mut coerced = Variables::default();
    for variable in &operation.variables {
        let default = variable.default_value.as_deref().map(literal).transpose()?;
        let default = || default?.into_const();
        match sent.remove(variable.name.as_str()).or_else(default) {
            Some(mut value) => {
                coercer.argument(&variable.name, &variable.ty, &mut value);
                coerced.insert(Name::new(&variable.name), value);
            }
            None => coercer.argument(&variable.name, &variable.ty, &mut Value::Null),
        }
    }
    coercer.finish().map(|()| coerced)
}

pub fn literal(value: &ast::Value) -> Result<Literal> {
    let number = |text: &str| {
        text.parse()
            .map_or_else(|_| Literal::String(text.to_owned()), Literal::Number)
    };
    Ok(match value {
        ast::Value::Null => Literal::Null,
        ast::Value::Enum(name) => Literal::Enum(Name::new(name)),
        ast::Value::Variable(name) => Literal::Variable(Name::new(name)),
        ast::Value::String(text) => Literal::String(text.clone()),
        ast::Value::Float(float) => number(float.as_str()),
        // An ID may be written as an integer of any length.
        ast::Value::Int(int) => match int.as_str().parse::<i64>() {
            Ok(int) => Literal::Number(int.into()),
            Err(_) => Literal::String(int.as_str().to_owned()),
        },
        ast::Value::Boolean(flag) => Literal::Boolean(*flag),
        ast::Value::List(items) => Literal::List(
            items
                .iter()
                .map(|item| literal(item))
                .collect::<Result<_>>()?,
        ),
        ast::Value::Object(fields) => {
            let mut object = IndexMap::new();
            for (name, value) in fields {
                // Validation lets this through, and keeping either value would drop the other.
                if object.insert(Name::new(name), literal(value)?).is_some() {
                    return Err(Error::violation(
                        name.as_str(),
                        Fault::Contradictory,
                        "is given twice",
                    ));
                }
            }
            Literal::Object(object)
        }
    })
}

#[derive(Clone, Copy)]
enum Step<'a> {
    Field(&'a str),
    Index(usize),
}

pub struct Coercer<'a> {
    schema: &'a Schema,
    path: Vec<Step<'a>>,
    violations: Violations,
}

impl<'a> Coercer<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            path: Vec::new(),
            violations: Violations::default(),
        }
    }

    /// Paths inside an input object start at its fields, as those of other violations do.
    fn argument(&mut self, name: &'a str, ty: &'a Type, value: &mut Value) {
        self.path.clear();
        if !matches!(value, Value::Object(_))
            || self
                .schema
                .get_input_object(ty.inner_named_type())
                .is_none()
        {
            self.path.push(Step::Field(name));
        }
        self.coerce(ty, value);
    }

    /// Checks what validation does not in an argument as it is written: its dates, and the types of
    /// variables inside its lists and objects.
    pub fn written(
        &mut self,
        operation: &Operation,
        definition: &'a ast::InputValueDefinition,
        value: &'a ast::Value,
    ) {
        self.path.clear();
        if value.as_object().is_none() {
            self.path.push(Step::Field(&definition.name));
        }
        self.walk(operation, &definition.ty, value);
    }

    fn walk(&mut self, operation: &Operation, ty: &'a Type, value: &'a ast::Value) {
        let schema = self.schema;
        let mut inside = |step, ty, value| {
            self.path.push(step);
            self.walk(operation, ty, value);
            self.path.pop();
        };
        match value {
            ast::Value::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    inside(Step::Index(index), ty.item_type(), item);
                }
            }
            ast::Value::Object(fields) => {
                let input = schema.get_input_object(ty.inner_named_type());
                for (name, value) in fields {
                    if let Some(field) = input.and_then(|input| input.fields.get(name)) {
                        inside(Step::Field(name), &field.ty, value);
                    }
                }
            }
            ast::Value::String(text) if ty.inner_named_type() == "DateTime" => {
                if let Err(why) = text.parse::<Timestamp>() {
                    self.report(Fault::Invalid, why);
                }
            }
            ast::Value::Variable(name) if ty.inner_named_type() != "_Any" => {
                let variable = operation.variables.iter().find(|it| it.name == *name);
                if let Some(variable) = variable.filter(|it| !fits(it, ty)) {
                    let message =
                        format!("${name} has the type {}, but {ty} is expected", variable.ty);
                    self.report(Fault::Invalid, message);
                }
            }
            _ => {}
        }
    }

    pub fn finish(self) -> Result<()> {
        self.violations.into_result()
    }

    fn coerce(&mut self, ty: &'a Type, value: &mut Value) {
        match (ty, &mut *value) {
            (_, Value::Null) if ty.is_non_null() => {
                self.report(Fault::Required, format!("a value of type {ty} is required"))
            }
            (_, Value::Null) => {}
            (Type::List(item) | Type::NonNullList(item), Value::List(items)) => {
                for (index, value) in items.iter_mut().enumerate() {
                    self.inside(Step::Index(index), item, value);
                }
            }
            (Type::List(_) | Type::NonNullList(_), single) => {
                *single = Value::List(vec![std::mem::take(single)]);
                self.coerce(ty, value);
            }
            (Type::Named(name) | Type::NonNullNamed(name), _) => {
                match (self.schema.types.get(name), value) {
                    (Some(ExtendedType::InputObject(input)), Value::Object(fields)) => {
                        self.object(input, fields)
                    }
                    (Some(ExtendedType::Enum(options)), Value::String(text))
                        if options.values.contains_key(text.as_str()) => {}
                    (Some(ExtendedType::Enum(options)), Value::Enum(text))
                        if options.values.contains_key(text.as_str()) => {}
                    (Some(ExtendedType::Scalar(_)), value) => {
                        if let Err(why) = scalar(name, value) {
                            self.report(Fault::Invalid, why);
                        }
                    }
                    _ => self.report(Fault::Invalid, format!("is not a value of type {name}")),
                }
            }
        }
    }

    fn object(&mut self, input: &'a InputObjectType, fields: &mut IndexMap<Name, Value>) {
        for name in fields
            .keys()
            .filter(|name| !input.fields.contains_key(name.as_str()))
        {
            self.report_at(
                self.path().field(name),
                Fault::Invalid,
                format!("is not a field of {}", input.name),
            );
        }
        for (name, field) in &input.fields {
            match fields.get_mut(name.as_str()) {
                Some(value) => self.inside(Step::Field(name), &field.ty, value),
                None if field.is_required() => {
                    self.inside(Step::Field(name), &field.ty, &mut Value::Null)
                }
                None => {}
            }
        }
    }

    fn inside(&mut self, step: Step<'a>, ty: &'a Type, value: &mut Value) {
        self.path.push(step);
        self.coerce(ty, value);
        self.path.pop();
    }

    fn path(&self) -> Path {
        let segment = |step: &Step| match *step {
            Step::Field(name) => Segment::Field(name.to_owned()),
            Step::Index(index) => Segment::Index(index),
        };
        Path(self.path.iter().map(segment).collect())
    }

    fn report(&mut self, fault: Fault, message: String) {
        self.report_at(self.path(), fault, message);
    }

    fn report_at(&mut self, path: Path, fault: Fault, message: String) {
        if self.violations.0.len() < REPORTED_FAULTS {
            self.violations.add(path, fault, message);
        }
    }
}

/// The specification's IsVariableUsageAllowed, for a schema whose inputs have no defaults.
fn fits(variable: &ast::VariableDefinition, expected: &Type) -> bool {
    let has_default = variable
        .default_value
        .as_ref()
        .is_some_and(|it| !it.is_null());
    variable.ty.is_assignable_to(expected)
        || has_default && variable.ty.is_assignable_to(&expected.clone().nullable())
}

fn scalar(name: &str, value: &mut Value) -> Result<(), String> {
    match (name, &mut *value) {
        ("Int", Value::Number(number)) => {
            let whole = whole(number).filter(|it| i32::try_from(*it).is_ok());
            *number = whole
                .ok_or("is not a whole number of at most 32 bits")?
                .into();
        }
        ("ID", Value::Number(number)) => {
            *value = whole(number)
                .ok_or("is not a value of type ID")?
                .to_string()
                .into()
        }
        ("DateTime", Value::String(text)) => drop(text.parse::<Timestamp>()?),
        ("String" | "ID", Value::String(_))
        | ("Boolean", Value::Boolean(_))
        | ("Float", Value::Number(_)) => {}
        ("_Any" | "JSON", _) => {}
        _ => return Err(format!("is not a value of type {name}")),
    }
    Ok(())
}

/// JSON does not tell 1 from 1.0.
fn whole(number: &Number) -> Option<i64> {
    const EXACT: f64 = (1u64 << 53) as f64;
    let float = || {
        number
            .as_f64()
            .filter(|it| it.fract() == 0.0 && it.abs() < EXACT)
    };
    number.as_i64().or_else(|| float().map(|it| it as i64))
}
