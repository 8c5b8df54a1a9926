//! Which audit events a reader may see and has asked for, as a `Condition`.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Condition, Expr, ExprTrait, Func, Query};

use super::visibility::{Visibility, owned_by};
use crate::access::{Hindsight, Right, TenantSet};
use crate::model::{AuditFilter, Kind, Operation};
use crate::store::batched::departures::{departures, of_departure};
use crate::store::builder::{Builder, constant};
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{AnyColumn, Word};

pub struct EventFilter<'a> {
    pub builder: &'a Builder,
    pub reader: &'a Hindsight<'a>,
}

impl EventFilter<'_> {
    pub fn condition(&self, filter: &AuditFilter) -> Condition {
        let builder = self.builder;
        let of_kind = |kind: Kind| {
            let id = filter.object_id.as_ref().map(|id| kind.read_id(id));
            Condition::all()
                .add(Column::Kind.into_expr().eq(constant(kind.word())))
                .add(self.may_view(kind, Column::ObjectId, Column::TenantId))
                .add_option(id.map(|id| builder.one_of(Column::ObjectId, [&id])))
        };
        let of_any_kind = filter.kinds().map(of_kind);
        // Repeats what `of_kind` says, in a form that can use the index.
        let about = filter.object_id.as_ref().map(|id| {
            let spellings = [Kind::Role.read_id(id), Kind::PermissionSet.read_id(id)];
            builder.one_of(Column::ObjectId, &spellings)
        });
        // Its test is always true, but that index is only for statements that say so.
        let by_kind_index = self.starts_from_kind_or_actor(filter) && filter.actor.is_none();
        let in_tenant = filter.tenant.as_ref();
        let by_actor = filter.actor.as_ref().map(|actor| {
            Condition::all()
                .add(builder.one_of(Column::ActorId, [actor]))
                .add(self.may_view(Kind::User, Column::ActorId, Column::ActorTenantId))
        });
        Condition::all()
            .add(builder.is_partner(Column::PartnerId))
            .add(self.happened_in(Right::Audit, Column::TenantId))
            .add(of_any_kind.fold(Condition::any(), Condition::add))
            .add_option(by_kind_index.then(|| self.revision(filter).gt(constant(0))))
            .add_option(about)
            .add_option(in_tenant.map(|it| builder.one_of(Column::TenantId, [it])))
            .add_option(by_actor)
            .add_option(filter.since.map(|it| Column::HappenedAt.gte(it.micros())))
            .add_option(filter.until.map(|it| Column::HappenedAt.lt(it.micros())))
    }

    /// An event's revision, in the form that only the index which suits `filter` is ordered by.
    pub fn revision(&self, filter: &AuditFilter) -> Expr {
        match self.starts_from_kind_or_actor(filter) {
            true => Column::Revision.into_expr().add(constant(0)),
            false => Column::Revision.into_expr(),
        }
    }

    /// An object or a few tenants have fewer events to go through.
    fn starts_from_kind_or_actor(&self, filter: &AuditFilter) -> bool {
        let is_wide = filter.tenant.is_none() && self.reader.today(Right::Audit).is_open_ended();
        is_wide && filter.object_id.is_none() && (filter.kind.is_some() || filter.actor.is_some())
    }

    /// Whether the reader may view the object that the event's column `id` meant at the time.
    fn may_view(&self, kind: Kind, id: Column, tenant: Column) -> Condition {
        let view = self.reader.authority.view(kind);
        let whole_tenant = self.happened_in(Right::ViewAll(kind), tenant);
        if !view.names_some() || view.tenants.is_everything() {
            return whole_tenant;
        }
        let mut selection = view.clone();
        selection.tenants = TenantSet::default();
        let named = Visibility {
            builder: self.builder,
            selection: &selection,
            kind,
        };
        let named = named.condition(&id.into(), &tenant.into());
        let named = named.add(self.is_still_there(kind, id, tenant));
        Condition::any().add(whole_tenant).add(named)
    }

    /// Naming an object is no right to an earlier one with its id, or to its time in another tenant.
    fn is_still_there(&self, kind: Kind, id: Column, tenant: Column) -> Expr {
        const LATER: &str = "later";
        let later = |column: Column| Expr::col((LATER, column));
        let is_reused = later(Column::Operation).eq(constant(Operation::Create.word()));
        let has_moved = later(Column::TenantId).ne(tenant.into_expr());
        let of_partner = AnyColumn::new(LATER, Column::PartnerId);
        let mut events = Query::select();
        events
            .expr(constant(1))
            .from_as(audit_event::Entity, LATER)
            .and_where(later(Column::ObjectId).eq(id.into_expr()))
            .and_where(self.builder.is_partner(of_partner))
            .and_where(later(Column::Revision).gt(Column::Revision.into_expr()))
            .and_where(later(Column::Kind).eq(constant(kind.word())))
            .and_where(is_reused.or(has_moved));
        Expr::exists(events).not()
    }

    /// Whether the event's column `tenant` meant a tenant in which the reader has `right`.
    fn happened_in(&self, right: Right, tenant: Column) -> Condition {
        let today = self.reader.today(right);
        let reached = Condition::any().add_option(owned_by(self.builder, today, &tenant.into()));
        let closed = self.reader.closed(right, today);
        if closed.is_empty() {
            return reached;
        }
        let mut next_departure = departures(self.builder);
        next_departure
            .expr(Func::min(of_departure(Column::Revision)))
            .and_where(of_departure(Column::ObjectId).eq(tenant.into_expr()))
            .and_where(of_departure(Column::Revision).gte(Column::Revision.into_expr()));
        let next_departure = Func::coalesce([Expr::from(next_departure), constant(0)]);
        let revisions = closed.iter().map(|it| it.revision).collect();
        let is_closed = Condition::all()
            .add(
                self.builder
                    .one_of(tenant, closed.iter().map(|it| &it.client)),
            )
            .add(
                self.builder
                    .one_of_numbers(next_departure.into(), revisions),
            );
        Condition::all().add(reached).add(is_closed.not())
    }
}
