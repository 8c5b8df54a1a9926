//! Applies the limits to a document as if its fragments were written out. It stops at the first one
//! passed, so a small document that expands enormously is refused quickly.

use apollo_compiler::ast::{Definition, Document, Selection};

use crate::graphql::limits::QueryLimits;
use crate::model::{Error, Map, Result};

/// Introspection is charged to the answer only once it is built, and only aliases can enlarge it.
const INTROSPECTION_ALIASES: usize = 20;
/// Every object in a list repeats its aliases.
const ALIAS_LENGTH: usize = 128;
/// Bounds the stack, whatever the limits are set to.
const NESTING: usize = 128;

pub fn check(document: &Document, limits: &QueryLimits) -> Result<()> {
    let fragments = document
        .definitions
        .iter()
        .filter_map(Definition::as_fragment_definition);
    let mut walk = Walk {
        limits,
        fragments: fragments
            .map(|it| (it.name.as_str(), (it.selection_set.as_slice(), false)))
            .collect(),
        open: Vec::new(),
        fields: 0,
        aliases: 0,
        introspection_aliases: 0,
    };
    for operation in document
        .definitions
        .iter()
        .filter_map(Definition::as_operation_definition)
    {
        walk.visit(&operation.selection_set, Place::default())?;
    }
    // Validation will object to an unused fragment, but reads it first.
    let unused = walk.fragments.values().filter(|(_, used)| !used);
    let unused: Vec<_> = unused.map(|(selections, _)| *selections).collect();
    unused
        .into_iter()
        .try_for_each(|selections| walk.visit(selections, Place::default()))
}

struct Walk<'a> {
    limits: &'a QueryLimits,
    /// Each with whether it has been spread.
    fragments: Map<&'a str, (&'a [Selection], bool)>,
    /// The fragments being expanded. A cycle is left for validation to report.
    open: Vec<&'a str>,
    fields: usize,
    aliases: usize,
    introspection_aliases: usize,
}

#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    /// Counts fragments as well as fields.
    nesting: usize,
    in_introspection: bool,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, selections: &'a [Selection], mut place: Place) -> Result<()> {
        place.nesting += 1;
        within(place.nesting, NESTING, "levels of fields and fragments")?;
        for selection in selections {
            self.fields += 1;
            within(
                self.fields,
                self.limits.max_fields,
                "fields, with fragments expanded",
            )?;
            match selection {
                Selection::Field(field) => {
                    let inside = Place {
                        depth: place.depth + 1,
                        in_introspection: place.in_introspection
                            || matches!(field.name.as_str(), "__schema" | "__type"),
                        ..place
                    };
                    within(inside.depth, self.limits.max_depth, "levels of nesting")?;
                    if let Some(alias) = &field.alias {
                        self.count_alias(alias, inside)?;
                    }
                    self.visit(&field.selection_set, inside)?;
                }
                Selection::InlineFragment(fragment) => {
                    self.visit(&fragment.selection_set, place)?
                }
                Selection::FragmentSpread(spread) => self.spread(&spread.fragment_name, place)?,
            }
        }
        Ok(())
    }

    fn spread(&mut self, name: &'a str, place: Place) -> Result<()> {
        let Some((selections, used)) = self
            .fragments
            .get_mut(name)
            .filter(|_| !self.open.contains(&name))
        else {
            return Ok(());
        };
        *used = true;
        let selections = *selections;
        self.open.push(name);
        self.visit(selections, place)?;
        self.open.pop();
        Ok(())
    }

    fn count_alias(&mut self, alias: &str, place: Place) -> Result<()> {
        self.aliases += 1;
        self.introspection_aliases += usize::from(place.in_introspection);
        within(alias.len(), ALIAS_LENGTH, "characters in an alias")?;
        within(self.aliases, self.limits.max_aliases, "aliases")?;
        within(
            self.introspection_aliases,
            INTROSPECTION_ALIASES,
            "aliases in introspection",
        )
    }
}

fn within(count: usize, limit: usize, what: &str) -> Result<()> {
    if count > limit {
        return Err(Error::LimitExceeded(format!(
            "the document has more than {limit} {what}"
        )));
    }
    Ok(())
}
