//! Which audit events a reader may see and has asked for, as a `Condition`.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Condition, Expr, ExprTrait, Func, Query};

use super::reaching_roles::is_of_role_reaching;
use super::visibility::{Visibility, owned_by};
use crate::access::{Hindsight, Right, TenantSet};
use crate::model::event_selection::{Authors, Authorship, EventSelection, Process};
use crate::model::{Kind, Operation, Source, TenantId};
use crate::store::batched::departures::{departures, of_departure};
use crate::store::builder::{Builder, constant};
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{AnyColumn, BY_PROVIDER, Word};

pub struct EventFilter<'a> {
    pub builder: &'a Builder,
    pub reader: &'a Hindsight<'a>,
    pub selection: &'a EventSelection,
    pub partner: TenantId,
}

impl EventFilter<'_> {
    pub fn condition(&self) -> Condition {
        let (builder, filter) = (self.builder, &self.selection.filter);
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
        let by_kind_index = self.starts_from_kind_or_actor() && !self.selection.is_by_users();
        let by_actor = filter.actor.as_ref().map(|actor| {
            Condition::all()
                .add(builder.one_of(Column::ActorId, [actor]))
                .add(self.may_view(Kind::User, Column::ActorId, Column::ActorTenantId))
        });
        Condition::all()
            .add(builder.is_partner(Column::PartnerId))
            .add(self.happened_in(Right::Audit, Column::TenantId))
            .add(of_any_kind.fold(Condition::any(), Condition::add))
            .add_option(by_kind_index.then(|| self.revision().gt(constant(0))))
            .add_option(about)
            .add_option(filter.tenant.as_ref().map(|it| self.concerns(it)))
            .add_option(by_actor)
            .add_option(self.selection.authors.as_ref().map(|it| self.is_by(it)))
            .add_option(filter.since.map(|it| Column::HappenedAt.gte(it.micros())))
            .add_option(filter.until.map(|it| Column::HappenedAt.lt(it.micros())))
    }

    /// An event's revision, in the form that only the index which suits the selection is ordered by.
    pub fn revision(&self) -> Expr {
        match self.starts_from_kind_or_actor() {
            true => Column::Revision.into_expr().add(constant(0)),
            false => Column::Revision.into_expr(),
        }
    }

    fn concerns(&self, tenant: &TenantId) -> Expr {
        let own = self.builder.one_of(Column::TenantId, [tenant]);
        let Some(created) = self.selection.with_roles_since else {
            return own;
        };
        let of_role = Column::Revision.gt(created);
        let of_role = of_role.and(is_of_role_reaching(self.builder, tenant));
        let tenants = [tenant, &self.partner];
        let in_either = self.builder.one_of(Column::TenantId, tenants);
        in_either.and(own.or(of_role))
    }

    fn is_by(&self, authors: &Authors) -> Condition {
        let builder = self.builder;
        let by_user = |it: &Authorship| {
            Condition::all()
                .add(builder.one_of(Column::ActorId, [&it.user]))
                .add(builder.one_of(Column::ActorTenantId, [&it.tenant]))
                .add(Column::Revision.between(*it.revisions.start(), *it.revisions.end()))
        };
        let by_users = authors.users.iter().map(by_user);
        let by_users = Condition::all()
            // Repeats what follows, in a form that can use the index.
            .add(builder.one_of(Column::ActorId, authors.users.iter().map(|it| &it.user)))
            .add(by_users.fold(Condition::any(), Condition::add));
        let source = authors.process.map(|it| match it {
            Process::Directory => BY_PROVIDER,
            Process::Import => Source::Import.word(),
            Process::CommandLine => Source::CommandLine.word(),
        });
        Condition::any()
            .add(by_users)
            .add_option(source.map(|it| Column::Source.eq(it)))
    }

    /// An object or a few tenants have fewer events to go through.
    fn starts_from_kind_or_actor(&self) -> bool {
        let filter = &self.selection.filter;
        let is_wide = filter.tenant.is_none() && self.reader.today(Right::Audit).is_open_ended();
        is_wide
            && filter.object_id.is_none()
            && (filter.kind.is_some() || self.selection.is_by_users())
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
