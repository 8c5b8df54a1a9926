//! Puts a typical write of each sort to the guards, without carrying it out.
//!
//! These are the calls of `plan.rs`, less validation, which judges the input and not the caller.

use std::sync::Arc;

use super::command::Owner;
use super::planner::Planner;
use crate::model::{AnyId, Change, Kind, Object, Record, Relation, Result, Timestamp};

/// Something that a caller might do to an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Deed {
    /// Change what describes it, or revoke a key.
    Update,
    /// The same, but not a group's name, which takes more.
    Describe,
    Delete,
    /// Switch a user or a client off.
    Deactivate,
    /// Switch one on again.
    Activate,
    /// Give a role one more holder until then, or a group one more member.
    Assign(Option<Timestamp>),
    /// Take a holder off a role, or someone else or a device out of a group.
    Unassign,
    /// Create an object in a tenant, or a key for a user.
    Create(Kind),
}

impl Planner<'_> {
    /// Fails as the write would. False if there is no such write for this kind of object.
    pub async fn rehearse(&self, deed: Deed, object: &Object) -> Result<bool> {
        match (deed, object) {
            (Deed::Create(kind), _) => self.rehearse_creation(kind, object).await,
            (_, Object::Partner(_)) => Ok(false),
            (Deed::Update, Object::ApiKey(_)) => {
                let key = Record::from(object.clone());
                self.permit_revocation(&key).await?;
                self.forbid_escalation(&self.revocation(key)).await?;
                Ok(true)
            }
            (_, Object::ApiKey(_)) => Ok(false),
            (
                Deed::Update
                | Deed::Describe
                | Deed::Delete
                | Deed::Deactivate
                | Deed::Activate
                | Deed::Assign(_)
                | Deed::Unassign,
                _,
            ) => self.rehearse_change(deed, object).await,
        }
    }

    async fn rehearse_creation(&self, kind: Kind, owner: &Object) -> Result<bool> {
        let owner = match (kind, owner) {
            (Kind::ApiKey, Object::User(user)) => Owner::User(user.id.clone()),
            (Kind::Client, Object::Client(_)) | (Kind::ApiKey | Kind::Partner, _) => {
                return Ok(false);
            }
            (_, tenant) => Owner::Tenant(tenant.owner().clone()),
        };
        // What is new and has no lists hands nothing on.
        self.permit_create(kind, owner).await.map(|_| true)
    }

    async fn rehearse_change(&self, deed: Deed, object: &Object) -> Result<bool> {
        let is_of_holders = matches!(deed, Deed::Assign(_) | Deed::Unassign);
        let before = match is_of_holders && self.authority.passes_on(object) {
            true => Record::from(object.clone()),
            false => self.permitted_record(object).await?,
        };
        let after = match (deed, object) {
            (Deed::Assign(_), Object::DeviceGroup(group)) => {
                self.forbid_escalation_by_any_device(group).await?;
                return Ok(true);
            }
            (Deed::Assign(until), _) => with_one_more(&before, until),
            (Deed::Unassign, _) => {
                let Some(longer) = with_one_more(&before, None) else {
                    return Ok(false);
                };
                let (before, after) = (longer, before);
                return self.judge(Change::Update { before, after }, false).await;
            }
            (Deed::Describe, Object::UserGroup(_) | Object::DeviceGroup(_)) => Some(before.clone()),
            (Deed::Update | Deed::Describe, _) => Some(redescribed(&before)),
            (Deed::Deactivate | Deed::Activate, _) => switched(&before, deed == Deed::Activate),
            (Deed::Delete, _) => {
                self.forbid_obstacle(object).await?;
                // Taking it out of the lists that name it costs nobody else a role.
                return self.judge(Change::Delete(before), true).await;
            }
            (Deed::Create(_), _) => None,
        };
        match after {
            Some(after) => {
                self.judge(Change::Update { before, after }, deed == Deed::Deactivate)
                    .await
            }
            None => Ok(false),
        }
    }

    async fn judge(&self, change: Change, takes_away: bool) -> Result<bool> {
        self.forbid_escalation(&change).await?;
        if takes_away {
            self.forbid_lockout(&[change]).await?;
        }
        Ok(true)
    }

    /// The object, if the caller may change it, with the lists that matter. No guard asks who is in a
    /// group already, nor what a full administrator's role names, and those lists can be long.
    async fn permitted_record(&self, object: &Object) -> Result<Record> {
        let bare = Record::from(object.clone());
        self.permit_change(&bare).await?;
        if object.kind() != Kind::Role || self.authority.is_full_administrator() {
            return Ok(bare);
        }
        let mut whole = self
            .reader
            .with_links(Kind::Role, vec![object.clone()])
            .await?;
        let role = whole.pop().unwrap_or(bare);
        if let Some(memo) = self.memo {
            memo.hold(role.links.iter().map(|(_, it)| it.len()).sum())?;
        }
        self.permit_change(&role).await?;
        Ok(role)
    }
}

fn redescribed(record: &Record) -> Record {
    let mut after = record.clone();
    let text = match &mut after.object {
        Object::Partner(it) => &mut Arc::make_mut(it).name,
        Object::Client(it) => &mut Arc::make_mut(it).name,
        Object::User(it) => Arc::make_mut(it).first_name.get_or_insert_default(),
        Object::UserGroup(it) => &mut Arc::make_mut(it).name,
        Object::Device(it) => &mut Arc::make_mut(it).device_type,
        Object::DeviceGroup(it) => &mut Arc::make_mut(it).name,
        Object::CredentialSet(it) => &mut Arc::make_mut(it).name,
        Object::PermissionSet(it) => &mut Arc::make_mut(it).name,
        Object::Role(it) => &mut Arc::make_mut(it).name,
        Object::ApiKey(it) => Arc::make_mut(it).name.get_or_insert_default(),
    };
    text.push('2');
    after
}

fn switched(record: &Record, is_on: bool) -> Option<Record> {
    let mut after = record.clone();
    if let Object::User(user) = &mut after.object {
        Arc::make_mut(user).active = is_on;
    } else if let Object::Client(client) = &mut after.object {
        Arc::make_mut(client).activated = is_on;
    } else {
        return None;
    }
    Some(after)
}

/// The new holder or member has the empty id, which is nobody's.
fn with_one_more(record: &Record, until: Option<Timestamp>) -> Option<Record> {
    let lists = [
        Relation::Users,
        Relation::UserGroupMembers,
        Relation::DeviceGroupMembers,
    ];
    let list = lists
        .into_iter()
        .find(|it| it.owner() == record.object.kind())?;
    let mut after = record.clone();
    after.links.insert(list, AnyId::default(), until);
    Some(after)
}
