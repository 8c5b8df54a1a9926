//! Numbered pages.

use serde::Serialize;
use utoipa::ToSchema;

use super::items::Item;
use super::parameter::Parameter;
use crate::model::{Kind, PageRequest, Result, limits};
use crate::service::Order;

pub struct Paging {
    number: Option<u64>,
    size: Option<usize>,
    pub order: Order,
}

impl Default for Paging {
    fn default() -> Self {
        Self {
            number: None,
            size: None,
            order: Order {
                by_name: false,
                descending: true,
            },
        }
    }
}

impl Paging {
    /// The last of a name counts: the Python client turns a page by appending another `pageNo`.
    pub fn read(&mut self, kind: Kind, parameter: &Parameter) -> Result<()> {
        let value = parameter.value.trim();
        let positive = || {
            let number = value.parse::<i32>().ok().filter(|number| *number > 0);
            number.ok_or_else(|| parameter.invalid("must be a whole number from 1"))
        };
        match parameter.name.as_str() {
            "pageNo" => self.number = Some(positive()?.unsigned_abs().into()),
            "pageSize" => self.size = Some(PageRequest::size("pageSize", Some(positive()?))?),
            "isDescendingOrder" => {
                let sent = value.to_ascii_lowercase().parse();
                self.order.descending =
                    sent.map_err(|_| parameter.invalid("must be true or false"))?;
            }
            // OpsRamp's own answers put a table before the field, as in `client.id`.
            "sortName" => match value.rsplit('.').next().unwrap_or_default() {
                "id" | "uniqueId" => self.order.by_name = false,
                field if field == "name" || field == name_field(kind) => self.order.by_name = true,
                _ => return Err(parameter.invalid(format!("must be id or {}", name_field(kind)))),
            },
            _ => return Err(parameter.unknown()),
        }
        Ok(())
    }

    pub fn asks_for_a_page(&self) -> bool {
        self.number.is_some() || self.size.is_some()
    }

    pub fn with_size(self, size: usize) -> Self {
        Self {
            size: Some(size),
            ..self
        }
    }

    pub fn size(&self) -> usize {
        self.size.unwrap_or(limits::DEFAULT_PAGE_SIZE)
    }

    pub fn skip(&self) -> u64 {
        (self.number() - 1) * self.size() as u64
    }

    pub fn page(&self, results: Vec<Item>, total: u64, restricted: bool) -> Page {
        let (page_no, total_pages) = (self.number(), total.div_ceil(self.size() as u64));
        let next_page = page_no < total_pages;
        Page {
            results,
            total_results: total,
            order_by: if self.order.by_name { "name" } else { "id" },
            page_no,
            page_size: self.size(),
            total_pages,
            next_page,
            next_page_no: next_page.then_some(page_no + 1),
            previous_page_no: page_no - 1,
            descending_order: self.order.descending,
            restricted,
        }
    }

    fn number(&self) -> u64 {
        self.number.unwrap_or(1)
    }
}

pub fn name_field(kind: Kind) -> &'static str {
    match kind {
        Kind::User => "loginName",
        Kind::Device => "hostName",
        _ => "name",
    }
}

/// One page of a list. Nothing that is hidden from the caller is counted.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Page {
    #[schema(value_type = Vec<Object>)]
    results: Vec<Item>,
    total_results: u64,
    /// `id` or `name`.
    order_by: &'static str,
    page_no: u64,
    page_size: usize,
    total_pages: u64,
    next_page: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    next_page_no: Option<u64>,
    /// 0 on the first page.
    previous_page_no: u64,
    descending_order: bool,
    /// The caller's rights may leave results out. It never tells whether there are any.
    restricted: bool,
}
