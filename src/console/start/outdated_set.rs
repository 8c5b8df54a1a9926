//! Tells those who can change it that the Client Administrator set allows less than a new partner's.

use maud::{Markup, html};

use crate::console::address::Address;
use crate::console::call::Call;
use crate::console::words::{deed, listed, name_of};
use crate::model::{Object, Result};
use crate::service::{Deed, OutdatedSet};

impl Call<'_> {
    /// On the page of a permission set, `only` is that set.
    pub(in crate::console) async fn outdated_set_notice(
        &self,
        only: Option<&Object>,
    ) -> Result<Markup> {
        let Some(OutdatedSet { set, missing }) = self.session.outdated_standard_set().await? else {
            return Ok(html! {});
        };
        if only.is_some_and(|it| it.id() != set.id())
            || self.may(&set, [Deed::Update]).await? == [false]
        {
            return Ok(html! {});
        }
        let missing = missing.iter().map(|it| format!("{} ({it})", deed(it)));
        Ok(html! {
            div.notice.warning.outdated {
                p {
                    "The permission set " strong { bdi { (name_of(&set)) } } " cannot do a client's whole job. It does not allow its holders to "
                    (listed(missing, usize::MAX)) ". They cannot give a role that has any of these, or switch its holders on again."
                }
                p {
                    a href=(Address::of(&set, "edit")) { "Edit the set" }
                    " to add them, for everyone who holds it. If it is meant to allow less, rename it, and this note goes."
                }
            }
        })
    }
}
