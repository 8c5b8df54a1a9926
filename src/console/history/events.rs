//! A list of events.

use maud::{Markup, html};

use super::differences::{Row, rows};
use super::headline::{Happening, headline};
use super::names::{Names, subject_of};
use crate::access::TenantSet;
use crate::console::address::Address;
use crate::console::call::Call;
use crate::console::folding::{MOST_FOLDED, folded};
use crate::console::labels::Labels;
use crate::console::partial::Gap;
use crate::console::words::number;
use crate::model::{Kind, Operation, TenantId};
use crate::service::Audited;

/// Of each list, so that a long one hides no other.
const ENTRIES_SHOWN: usize = 5;

/// How much of each event is open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Brief,
    Whole,
}

impl Call<'_> {
    pub(super) fn events(&self, events: &[&Audited], extent: Extent) -> Markup {
        let subjects = Vec::from_iter(events.iter().map(|it| subject_of(&it.event)));
        let named = events.iter().flat_map(|it| it.named.values());
        let labels = Labels::among(named.map(|it| &**it).chain(&subjects));
        html! {
            ol.events { @for audited in events {
                li { (self.event(&Names { audited, labels: &labels, provider: &self.viewer.partner }, extent)) }
            } }
        }
    }

    /// An event about a role of this tenant, or of any, loses the entries that the caller may not view.
    pub(super) fn gap_in_entries(&self, tenant: Option<&TenantId>) -> Option<Gap> {
        let client = tenant.filter(|it| *it != self.partner());
        let kinds = [Kind::Client, Kind::User, Kind::Device, Kind::CredentialSet];
        self.gap_in_view(
            &kinds,
            &client.map_or_else(TenantSet::everything, TenantSet::one),
        )
    }

    fn event(&self, names: &Names, extent: Extent) -> Markup {
        let event = &names.audited.event;
        let happening = Happening::of(event);
        let rows = rows(names, happening, self.zone);
        let whole = Address::to("history").with("event", &event.id);
        let differences = html! {
            dl.difference { @for row in &rows { dt { (row.label) } dd { (entries(row, extent, &whole)) } } }
        };
        html! {
            p { span { (headline(names, happening)) } (self.zone.show(event.at)) }
            @if let Some(note) = happening.note() { p.hint { (note) } }
            @if rows.is_empty() {
                @if happening == Happening::Changed { p.hint { "Nothing that you may view differs." } }
            } @else if event.operation == Operation::Update || extent == Extent::Whole { (differences) }
            @else { details { summary { "Details" } (differences) } }
        }
    }
}

fn entries(row: &Row, extent: Extent, whole: &Address) -> Markup {
    let most = match extent {
        Extent::Brief => ENTRIES_SHOWN,
        Extent::Whole => usize::MAX,
    };
    let (shown, rest) = row.entries.split_at(row.entries.len().min(most));
    let list = |entries: &[Markup]| html! { ul { @for entry in entries { li { (entry) } } } };
    let more = format!("and {} more", number(rest.len()));
    html! {
        (list(shown))
        @if rest.len() > MOST_FOLDED { a href=(whole) { (more) } }
        @else if !rest.is_empty() { (folded(&more, list(rest))) }
    }
}
