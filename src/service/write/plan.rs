//! Decides whether a command may be carried out, and what it changes. Where several errors apply,
//! the first of these wins: not found, forbidden, stale version, violations, escalation, lock-out.
//! An expected effect is compared after all of them.

use std::slice;

use futures_util::future::BoxFuture;
use uuid::Uuid;

use super::bookkeeping::{blank, mark_created, mark_updated};
use super::command::{Command, Edit, Touched, Verb};
use super::planner::Planner;
use crate::access::{Approved, Permitted};
use crate::model::{
    AnyId, ApiKey, Change, Entity, Error, Fault, Kind, Map, Object, Record, Result, TenantId,
    Versioned, Versions,
};
use crate::service::draft::Draft;
use crate::service::validate::{Known, check_id, validate, wanted_by};
use crate::service::visibility::visible_objects;

impl Planner<'_> {
    pub fn plan(&self, command: Command) -> BoxFuture<'_, Result<Approved>> {
        Box::pin(self.in_order(command))
    }

    async fn in_order(&self, command: Command) -> Result<Approved> {
        let Command {
            kind,
            verb,
            expected_version,
            expected_effect: _,
            under,
            touches,
        } = command;
        let (permitted, version, changes) = match verb {
            Verb::Create { owner, id, edit } => {
                let (permitted, tenant) = self.permit_create(kind, owner).await?;
                let record = self.create(kind, &tenant, id, edit).await?;
                (permitted, None, vec![Change::Create(record)])
            }
            Verb::Update { id, edit } => {
                let (before, version, permitted) =
                    self.find_to_update(kind, &id, under, touches).await?;
                require_version(kind, version, expected_version)?;
                let after = self.update(&before, edit).await?;
                let change = Change::Update { before, after };
                self.authority.forbid_switching_issuer_on(&change)?;
                self.forbid_taking_a_tenants_name(&change).await?;
                (permitted, Some(version), self.with_sequel(change).await?)
            }
            Verb::Move { id, to } => {
                let (before, version) = self.find(kind, &id, under, touches).await?;
                let permitted = self.permit_move(&before, &to).await?;
                require_version(kind, version, expected_version)?;
                let changes = Box::pin(self.move_to(before, &to)).await?;
                (permitted, Some(version), changes)
            }
            Verb::Delete { id } => {
                let (before, version) = self.find(kind, &id, under, touches).await?;
                let permitted = self.permit_change(&before).await?;
                require_version(kind, version, expected_version)?;
                (permitted, Some(version), self.delete(before).await?)
            }
            Verb::Cascade { id } => {
                let (client, version) = self.find(kind, &id, under, touches).await?;
                let permitted = self.permit_cascade(&client).await?;
                require_version(kind, version, expected_version)?;
                let cascade = self.cascade_from(client).await?;
                let delegable = Box::pin(self.forbid_escalation_by_cascade(&cascade)).await?;
                let changes = self.changes_of(cascade).await?;
                self.forbid_lockout(&changes).await?;
                return Ok(self.authority.approve(changes, permitted, delegable));
            }
            Verb::RevokeKey { id } => {
                let (key, version) = self.find(kind, &id, under, touches).await?;
                let permitted = self.permit_revocation(&key).await?;
                require_version(kind, version, expected_version)?;
                (permitted, Some(version), vec![self.revocation(key)])
            }
        };
        let delegable = self.forbid_escalation(&changes[0]).await?;
        self.forbid_lockout(&changes).await?;
        let mut versions = Versions::default();
        if let Some(version) = version {
            let rise = i32::from(changes[0].after().is_some() && changes[0].has_effect());
            versions.set(changes[0].object(), version.saturating_add(rise));
        }
        let approved = self.authority.approve(changes, permitted, delegable);
        Ok(approved.with_versions(versions))
    }

    async fn find_to_update(
        &self,
        kind: Kind,
        id: &AnyId,
        under: Option<TenantId>,
        touches: Option<Touched>,
    ) -> Result<(Record, i32, Permitted)> {
        if let (Kind::Role, None, Some(touched)) = (kind, &under, &touches)
            && let Some(own) = Box::pin(self.own_part_of_role(id, touched)).await?
        {
            return Ok(own);
        }
        let (before, version) = self.find(kind, id, under, touches).await?;
        let permitted = self.permit_change(&before).await?;
        Ok((before, version, permitted))
    }

    /// The stored record and its version. It may yet turn out to be hidden.
    async fn find(
        &self,
        kind: Kind,
        id: &AnyId,
        under: Option<TenantId>,
        touches: Option<Touched>,
    ) -> Result<(Record, i32)> {
        let not_found = || Error::not_found(kind, id);
        let mut stored = self.reader.versioned(kind, slice::from_ref(id)).await?;
        let stored = stored.remove(id);
        let stored = stored.filter(|it| under.is_none_or(|tenant| tenant == *it.owner()));
        let Versioned { object, version } = stored.ok_or_else(not_found)?;
        if let Some(touched) = touches
            && let Some(record) = self.in_part(&object, &touched).await?
        {
            return Ok((record, version));
        }
        let record = self.reader.with_links(kind, vec![object]).await?.pop();
        Ok((record.ok_or_else(not_found)?, version))
    }

    pub(super) fn revocation(&self, before: Record) -> Change {
        let mut after = before.clone();
        if let Some(key) = ApiKey::of_mut(&mut after.object) {
            key.revoked_at.get_or_insert(self.now);
        }
        Change::Update { before, after }
    }

    async fn create(
        &self,
        kind: Kind,
        tenant: &TenantId,
        supplied: Option<AnyId>,
        edit: Edit,
    ) -> Result<Record> {
        let id = match &supplied {
            Some(id) => id.clone(),
            None => self.generate_id(kind).await?,
        };
        let mut draft = Draft::new(blank(kind, &id, tenant, self.reader).into(), Some(self.now));
        edit(&mut draft);
        draft.object.place(&id, tenant);
        mark_created(&mut draft.object, self.authority.user(), self.now);
        if supplied.is_some() {
            check_id(kind, &id, &mut draft.edits.violations);
            if self.is_taken(kind, &id).await? {
                let message = format!("{} already exists", kind.describe(&id));
                draft
                    .edits
                    .violations
                    .add(kind.id_field(), Fault::Taken, message);
                // Validate it without the id, or it would pass for a replacement of that object.
                draft.object.place(&AnyId::default(), tenant);
            }
        }
        self.validate(draft).await
    }

    async fn update(&self, before: &Record, edit: Edit) -> Result<Record> {
        let mut draft = Draft::new(before.clone(), Some(self.now));
        edit(&mut draft);
        draft
            .object
            .place(&before.object.id(), before.object.owner());
        draft.keep_scope_of(before);
        draft.edits.stored = Some(before.object.clone());
        let mut after = self.validate(draft).await?;
        after.remember_leavers_id(before);
        mark_updated(before, &mut after, self.now);
        Ok(after)
    }

    async fn validate(&self, mut draft: Draft) -> Result<Record> {
        let mut wanted: Map<Kind, Vec<AnyId>> = Map::default();
        for (kind, id) in wanted_by(&draft) {
            wanted.entry(kind).or_default().push(id);
        }
        let mut known = Known::default();
        for (kind, ids) in wanted {
            let visible = visible_objects(self.reader, self.authority, kind, &ids).await?;
            known.extend(
                visible
                    .into_iter()
                    .map(|(id, it)| ((kind, id), Object::clone(&it))),
            );
        }
        validate(self.reader, slice::from_mut(&mut draft), &known).await?;
        let (record, violations) = draft.finish();
        violations.into_result().map(|()| record)
    }

    async fn generate_id(&self, kind: Kind) -> Result<AnyId> {
        let prefix = match kind {
            Kind::Client | Kind::User | Kind::PermissionSet => {
                return self.next_serial_id(kind).await;
            }
            Kind::Role => "ROLE-",
            Kind::UserGroup => "USRGRP-",
            Kind::DeviceGroup => "DGP-",
            Kind::Partner | Kind::Device | Kind::CredentialSet | Kind::ApiKey => "",
        };
        Ok(format!("{prefix}{}", Uuid::new_v4()).into())
    }

    async fn next_serial_id(&self, kind: Kind) -> Result<AnyId> {
        for id in (self.last_serial + 1..).map_while(|serial| kind.serial_id(serial)) {
            if !self.is_taken(kind, &id).await? {
                return Ok(id);
            }
        }
        Err(Error::LimitExceeded(
            "no id is left to generate: supply one".to_owned(),
        ))
    }

    async fn is_taken(&self, kind: Kind, id: &AnyId) -> Result<bool> {
        let is_partner = kind == Kind::Client && id.as_str() == self.reader.partner().as_str();
        Ok(is_partner || self.reader.object(kind, id).await?.is_some())
    }
}

fn require_version(kind: Kind, stored: i32, expected: Option<i32>) -> Result<()> {
    let problem = match expected {
        Some(expected) if expected != stored => {
            format!("is at version {stored}, not {expected}: read it again")
        }
        // An import can set a role's version this high, where a change would no longer show.
        Some(i32::MAX) => "is at the highest version: write without expectedVersion".to_owned(),
        Some(_) | None => return Ok(()),
    };
    Err(Error::Conflict(format!("the {} {problem}", kind.noun())))
}
