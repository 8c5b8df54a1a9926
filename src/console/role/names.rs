//! How a role's screens name what they list. A partner's role can name things of many clients.

use maud::{Markup, html};

use crate::access::Visible;
use crate::console::call::{Call, TenantNames};
use crate::console::labels::Labels;
use crate::console::widgets::{link, state};
use crate::console::words::name_of;
use crate::model::{AnyId, Kind, Map, Object, Result, Set, TenantId};

/// Clients are told apart among themselves, and all else within its tenant.
type Place = Option<TenantId>;

pub struct Names {
    labels: Map<Place, Labels>,
    /// Only the names that several objects have.
    namesakes: Map<(Kind, String), Map<AnyId, Place>>,
    tenants: TenantNames,
}

impl Call<'_> {
    pub(super) async fn names_among(&self, objects: Vec<&Object>) -> Result<Names> {
        let mut by_place: Map<Place, Vec<&Object>> = Map::default();
        let mut namesakes: Map<_, Map<AnyId, Place>> = Map::default();
        for object in objects {
            by_place.entry(place_of(object)).or_default().push(object);
            let alike = namesakes.entry((object.kind(), name_of(object)));
            alike.or_default().insert(object.id(), place_of(object));
        }
        namesakes.retain(|_, alike| alike.len() > 1);
        let labels = Map::from_iter(
            by_place
                .into_iter()
                .map(|(it, all)| (it, Labels::among(all))),
        );
        let places = Set::from_iter(namesakes.values().flat_map(Map::values).flatten().cloned());
        let tenants = self.tenant_names(places).await?;
        Ok(Names {
            labels,
            namesakes,
            tenants,
        })
    }
}

impl Names {
    /// For a sentence: only its name, unless another has that too.
    pub fn short(&self, object: &Object) -> String {
        match self
            .namesakes
            .contains_key(&(object.kind(), name_of(object)))
        {
            true => self.full(object),
            false => name_of(object),
        }
    }

    pub fn full(&self, object: &Object) -> String {
        match self.remark(object) {
            Some(remark) => format!("{} ({remark})", name_of(object)),
            None => name_of(object),
        }
    }

    /// For a row of a list.
    pub fn linked(&self, object: &Visible<Object>) -> Markup {
        html! { (link(object)) (state(object)) @if let Some(remark) = self.remark(object) { small { bdi { (remark) } } } }
    }

    fn remark(&self, object: &Object) -> Option<String> {
        let place = place_of(object);
        let own = self.labels.get(&place).and_then(|it| it.remark(object));
        let alike = self.namesakes.get(&(object.kind(), name_of(object)));
        let is_elsewhere_too = alike.is_some_and(|it| it.values().any(|other| *other != place));
        let tenant = is_elsewhere_too.then(|| self.tenants.of(object.owner()).to_owned());
        let parts = Vec::from_iter(own.into_iter().chain(tenant));
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

/// A text that leaves something out, and opens to the whole. It cannot stand in a `p`.
pub fn opening(short: &str, whole: &str) -> Markup {
    html! {
        @if short == whole { bdi { (whole) } }
        @else { details.rest { summary { bdi { (short) } } bdi { (whole) } } }
    }
}

fn place_of(object: &Object) -> Place {
    (object.kind() != Kind::Client).then(|| object.owner().clone())
}
