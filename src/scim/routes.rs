//! Sends a call to the code for its address.

use axum::http::{Method, StatusCode};

use super::call::{Answer, Call};
use super::discovery;
use super::failure::{Failure, Outcome};
use super::selection::Selection;
use super::target::Target;
use crate::model::{AnyId, Error, Kind, Provisioned, User, UserGroup};
use crate::service::Command;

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
        let target = Target {
            tenant: self.tenant.clone(),
            kind,
            id: (!id.is_empty()).then(|| id.into()),
            is_whole: method != Method::PATCH,
        };
        match (method.as_str(), id) {
            ("GET", "") => self.search(&[kind], &self.parameters).await,
            ("POST", ".search") => self.search(&[kind], &self.body).await,
            ("POST", "") => self.write(target).await,
            ("GET", id) => {
                let selection = Selection::read(&self.parameters)?;
                self.show(self.session.object(kind, &id.into()).await?, &selection)
                    .await
            }
            (_, "") => Err(wrong_method()),
            ("PUT" | "PATCH", _) => self.write(target).await,
            ("DELETE", id) => self.delete(kind, id.into()).await,
            _ => Err(wrong_method()),
        }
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
}

fn wrong_method() -> Failure {
    Failure::plain(
        StatusCode::METHOD_NOT_ALLOWED,
        "this route does not take that method",
    )
}
