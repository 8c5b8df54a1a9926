//! Sends a call to the code for its address, and carries out the writes.

use axum::http::StatusCode;

use super::call::{Answer, Call};
use super::failure::{Failure, Outcome};
use super::selection::Selection;
use super::{discovery, group, operation, user};
use crate::access::Visible;
use crate::model::{AnyId, Error, Kind, Object, Provisioned, User, UserGroup};
use crate::service::{Command, Edits};

impl Call<'_> {
    pub async fn answer(mut self) -> Outcome<Answer> {
        if *self.session.provisioned_tenant().await? != self.tenant {
            return Err(Error::Forbidden("this key provisions another tenant".to_owned()).into());
        }
        let path = std::mem::take(&mut self.path);
        let path = path.trim_matches('/');
        let (endpoint, id) = path.split_once('/').unwrap_or((path, ""));
        let method = self.method.clone();
        let kind = match (endpoint, method.as_str()) {
            ("Users", _) => Kind::User,
            ("Groups", _) => Kind::UserGroup,
            (".search", "POST") => return self.search(&Provisioned::KINDS, &self.body).await,
            ("ServiceProviderConfig" | "ResourceTypes" | "Schemas", "GET") => {
                return discovery::describe(&self.base(), endpoint, id).map(Answer::ok);
            }
            (".search" | "ServiceProviderConfig" | "ResourceTypes" | "Schemas", _) => {
                return Err(wrong_method());
            }
            ("Bulk" | "Me", _) => {
                return Err(Failure::plain(
                    StatusCode::NOT_IMPLEMENTED,
                    format!("/{endpoint} is not supported"),
                ));
            }
            _ => {
                return Err(Error::NotFound(
                    "there is no such route: /ResourceTypes lists them".to_owned(),
                )
                .into());
            }
        };
        match (method.as_str(), id) {
            ("GET", "") => self.search(&[kind], &self.parameters).await,
            ("POST", ".search") => self.search(&[kind], &self.body).await,
            ("POST", "") => self.write(kind, None, Replace::Whole).await,
            ("GET", id) => {
                let selection = Selection::read(&self.parameters)?;
                self.show(self.session.object(kind, &id.into()).await?, &selection)
                    .await
            }
            (_, "") => Err(wrong_method()),
            ("PUT", id) => self.write(kind, Some(id.into()), Replace::Whole).await,
            ("PATCH", id) => self.write(kind, Some(id.into()), Replace::Parts).await,
            ("DELETE", id) => self.delete(kind, id.into()).await,
            _ => Err(wrong_method()),
        }
    }

    async fn write(mut self, kind: Kind, id: Option<AnyId>, replace: Replace) -> Outcome<Answer> {
        let (selection, creates) = (Selection::read(&self.parameters)?, id.is_none());
        let written = self.session.write(self.command(kind, id, replace)?).await?;
        // A group can be large, and its directory does not need it back.
        if (kind, replace) == (Kind::UserGroup, Replace::Parts) && !selection.names_attributes() {
            return Ok(Answer::NO_CONTENT);
        }
        self.session = written.session;
        let location = self.base().location_of(&written.object);
        let mut answer = self.show(written.object, &selection).await?;
        if creates {
            (answer.status, answer.location) = (StatusCode::CREATED, Some(location));
        }
        Ok(answer)
    }

    fn command(&self, kind: Kind, id: Option<AnyId>, replace: Replace) -> Outcome<Command> {
        let operations = match replace {
            Replace::Whole => operation::of_resource(&self.body)?,
            Replace::Parts => operation::of_patch(&self.body)?,
        };
        let (whole, tenant) = (replace == Replace::Whole, self.tenant.clone());
        if kind == Kind::User {
            let changes = if whole {
                user::replacement(operations)?
            } else {
                user::edits(operations)?
            };
            let edit = |user: &mut User, edits: &mut Edits| {
                changes.into_iter().for_each(|it| it.apply(user, edits))
            };
            return Ok(match id {
                Some(id) => Command::update(id.cast(), edit).under(tenant),
                None => Command::create(tenant, None, edit),
            });
        }
        let changes = if whole {
            group::replacement(operations)?
        } else {
            group::edits(operations)?
        };
        let touched = group::touched_by(&changes);
        let edit = |it: &mut UserGroup, edits: &mut Edits| group::apply(changes, it, edits);
        Ok(match (id, touched) {
            (Some(id), Some(some)) => Command::update(id.cast(), edit)
                .under(tenant)
                .touching([some]),
            (Some(id), None) => Command::update(id.cast(), edit).under(tenant),
            (None, _) => Command::create(tenant, None, edit),
        })
    }

    async fn delete(&self, kind: Kind, id: AnyId) -> Outcome<Answer> {
        let command = match kind {
            Kind::User => Command::delete::<User>(id.cast()),
            _ => Command::delete::<UserGroup>(id.cast()),
        };
        self.session
            .write(command.under(self.tenant.clone()))
            .await?;
        Ok(Answer::NO_CONTENT)
    }

    async fn show(&self, object: Visible<Object>, selection: &Selection) -> Outcome<Answer> {
        let with_members = object.kind() == Kind::UserGroup && selection.shows("members", None);
        let resource = self.resources(&[object], with_members).await?.pop();
        Ok(Answer::ok(selection.apply(resource.unwrap_or_default())))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Replace {
    Whole,
    Parts,
}

fn wrong_method() -> Failure {
    Failure::plain(
        StatusCode::METHOD_NOT_ALLOWED,
        "this route does not take that method",
    )
}
