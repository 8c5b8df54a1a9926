//! Events as one line each, without their differences.

use maud::{Markup, html};

use super::headline::{Happening, headline};
use super::names::{Names, subject_of};
use crate::console::call::Call;
use crate::console::labels::Labels;
use crate::service::Audited;

impl Call<'_> {
    pub(in crate::console) fn headlines(&self, events: &[&Audited]) -> Markup {
        let subjects = Vec::from_iter(events.iter().map(|it| subject_of(&it.event)));
        let labels = &Labels::among(&subjects);
        html! { ul.rows { @for audited in events {
            @let names = Names { audited, labels, provider: &self.viewer.partner };
            li {
                div { (headline(&names, Happening::of(&audited.event))) }
                span.hint { (self.zone.show(audited.event.at)) }
            }
        } } }
    }
}
