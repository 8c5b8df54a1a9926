//! Decides whether a command may be carried out, and what it changes. Where several errors apply,
//! the first of these wins: not found, forbidden, stale version, violations, escalation, lock-out.

use std::slice;
use std::sync::Arc;

use futures_util::future::BoxFuture;
use uuid::Uuid;

use super::bookkeeping::{blank, mark_created, mark_updated};
use super::command::{Command, Edit, Owner, Verb};
use super::planner::Planner;
use crate::access::{Approved, Permitted, Resource};
use crate::model::{
    AnyId, ApiKey, Change, Entity, Error, Fault, Kind, Map, Object, Record, Relation, Result, Role,
    TenantId,
};
use crate::service::draft::Draft;
use crate::service::validate::{Known, check_id, validate, wanted_by};
use crate::service::visibility::{knows_tenant, tenant_not_found, visible_object, visible_objects};

impl Planner<'_> {
    pub fn plan(&self, command: Command) -> BoxFuture<'_, Result<Approved>> {
        Box::pin(self.in_order(command))
    }

    async fn in_order(&self, command: Command) -> Result<Approved> {
        let Command {
            kind,
            verb,
            expected_version,
            under,
        } = command;
        let (permitted, changes) = match verb {
            Verb::Create { owner, id, edit } => {
                let (permitted, tenant) = self.permit_create(kind, owner).await?;
                (
                    permitted,
                    vec![Change::Create(self.create(kind, &tenant, id, edit).await?)],
                )
            }
            Verb::Update { id, edit } => {
                let (permitted, before) = self
                    .permit_change(kind, &id, under, expected_version)
                    .await?;
                let after = self.update(&before, edit).await?;
                (permitted, vec![Change::Update { before, after }])
            }
            Verb::Delete { id } => {
                let (permitted, before) = self
                    .permit_change(kind, &id, under, expected_version)
                    .await?;
                (permitted, self.delete(before).await?)
            }
            Verb::RevokeKey { id } => {
                let (before, _) = self.find(kind, &id, under).await?;
                let permitted = self.authority.permit_revocation(&before.object)?;
                let mut after = before.clone();
                if let Some(key) = ApiKey::of_mut(&mut after.object) {
                    key.revoked_at.get_or_insert(self.now);
                }
                (permitted, vec![Change::Update { before, after }])
            }
        };
        let delegable = self.forbid_escalation(&changes[0]).await?;
        self.forbid_lockout(&changes).await?;
        Ok(self.authority.approve(changes, permitted, delegable))
    }

    async fn permit_create(&self, kind: Kind, owner: Owner) -> Result<(Permitted, TenantId)> {
        let tenant = match owner {
            Owner::Tenant(tenant) => tenant,
            Owner::User(id) => {
                let user =
                    visible_object(self.reader, self.authority, Kind::User, &id.cast()).await?;
                return Ok((
                    self.authority.permit_key_for(&id, user.owner())?,
                    user.owner().clone(),
                ));
            }
        };
        let known = kind == Kind::Client
            || knows_tenant(self.reader, self.authority, &tenant, kind).await?;
        if kind.belongs_to_client() && (!known || tenant == self.reader.partner_tenant()) {
            return Err(Error::not_found(Kind::Client, &tenant.cast()));
        } else if !known {
            return Err(tenant_not_found(&tenant));
        }
        Ok((self.authority.permit_create(kind, &tenant)?, tenant))
    }

    /// The stored record, if the caller may view it.
    async fn find(
        &self,
        kind: Kind,
        id: &AnyId,
        under: Option<TenantId>,
    ) -> Result<(Record, Arc<Resource>)> {
        let not_found = || Error::not_found(kind, id);
        let record = self.reader.record(kind, id).await?;
        let record = record
            .filter(|it| under.is_none_or(|tenant| tenant == *it.object.owner()))
            .ok_or_else(not_found)?;
        let placed = self
            .reader
            .resources(kind, slice::from_ref(id))
            .await?
            .remove(id);
        let placed = placed.ok_or_else(not_found)?;
        self.authority
            .reveal(&record.object, Some(&placed))
            .ok_or_else(not_found)?;
        Ok((record, placed))
    }

    async fn permit_change(
        &self,
        kind: Kind,
        id: &AnyId,
        under: Option<TenantId>,
        expected_version: Option<i32>,
    ) -> Result<(Permitted, Record)> {
        let (record, placed) = self.find(kind, id, under).await?;
        let permitted = self.authority.permit_change(&placed)?;
        match kind {
            Kind::Role => self.require_view_of_all_named(&record).await?,
            // Whoever may view a group may view all its members.
            Kind::UserGroup | Kind::DeviceGroup => {}
            // These have no lists.
            Kind::Partner
            | Kind::Client
            | Kind::User
            | Kind::Device
            | Kind::CredentialSet
            | Kind::PermissionSet
            | Kind::ApiKey => {}
        }
        if let Some(role) = record.get::<Role>()
            && let Some(expected) = expected_version.filter(|it| *it != role.version)
        {
            let message = format!(
                "the role is at version {}, not {expected}: read it again",
                role.version
            );
            return Err(Error::Conflict(message));
        }
        Ok((permitted, record))
    }

    /// To change a role, a caller must be able to view all that it names. Otherwise, sending a list
    /// back as they saw it would drop the entries that are hidden from them.
    async fn require_view_of_all_named(&self, role: &Record) -> Result<()> {
        for (relation, targets) in role.links.iter() {
            let own_client = relation == Relation::Clients
                && *role.object.owner() != self.reader.partner_tenant();
            if own_client
                || self
                    .authority
                    .view(relation.target())
                    .tenants
                    .is_everything()
            {
                continue;
            }
            let ids = role.links.ids(relation);
            let visible =
                visible_objects(self.reader, self.authority, relation.target(), &ids).await?;
            if visible.len() < targets.len() {
                let message =
                    "to change or delete a role, you must be able to view everything that it names";
                return Err(Error::Forbidden(message.to_owned()));
            }
        }
        Ok(())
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
        mark_created(&mut draft.object, self.now);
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
