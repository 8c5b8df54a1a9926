//! Chooses how to search a long list. A common term soon fills a page if the list is read in order, and a
//! rare one is found through the trigram index. No planner can tell them apart, as plans are made without
//! the term. So the next few rows are sampled.

use std::borrow::Cow;

use sea_orm::sea_query::{Asterisk, Expr, ExprTrait, Func, Query, SelectStatement};

use super::criterion::Criterion;
use super::filter::Filter;
use super::keyset::Keyset;
use super::matching::matching;
use crate::access::Selection;
use crate::model::paging::Seek;
use crate::model::{AnyId, Result};
use crate::store::builder::{Builder, constant};
use crate::store::connection::Source;
use crate::store::entities::ObjectTable;
use crate::store::row::Row;
use crate::store::search_index::SearchIndex;
use crate::store::tuned::trigrams::{self, Candidates};

const SAMPLE: usize = 1_000;
/// With more matches than this, the list is read in order after all.
const MOST_CANDIDATES: usize = 20_000;
/// The `limit` of a seek that is to read all matches. If half the rows match, no index gains much.
pub const ALL_MATCHES: usize = SAMPLE / 2;

/// A filter with the same result, which starts from the index's candidates if `seek` would have far to go.
pub async fn sped_up<'a>(
    source: &Source,
    index: &SearchIndex,
    filter: &'a Filter,
    seek: Seek<'_>,
) -> Result<Cow<'a, Filter>> {
    let as_it_is = Ok(Cow::Borrowed(filter));
    let criteria = || filter.criteria.iter();
    let texts = criteria().flat_map(|it| it.required_texts(filter.kind));
    let texts = texts.map(|it| Vec::from_iter(it.chars()));
    let texts = Vec::from_iter(texts.filter(|it| it.len() >= 3));
    if texts.is_empty()
        || !trigrams::KINDS.contains(&filter.kind)
        || filter.criteria.iter().any(Criterion::names_its_objects)
    {
        return as_it_is;
    }

    let sample = source
        .rows(&sample(&source.builder(), filter, seek))
        .await?;
    let Some(sample) = sample.first().map(Row::new) else {
        return as_it_is;
    };
    let [rows, matches] = [sample.at::<i64>(0)?, sample.at(1)?].map(|it| it as usize);
    if rows < SAMPLE || matches >= Ord::min(seek.limit, ALL_MATCHES) || !index.can_serve() {
        return as_it_is;
    }
    let typical = [sample.at(2)?, sample.at(3)?];
    let candidates = Candidates {
        partner: source.partner(),
        kind: filter.kind,
        letters: telling_part(most_telling(&texts, &typical), &typical),
        limit: MOST_CANDIDATES + 1,
    };
    let select = candidates.select(source.backend(), index.is_citus);
    let rows = source.run(select).await?;
    if rows.len() > MOST_CANDIDATES {
        return as_it_is;
    }
    let mut found = Selection::default();
    for row in rows.iter().map(Row::new) {
        found.ids.extend(row.at::<Option<AnyId>>(0)?);
    }
    let ids = criteria().filter_map(|it| it.searched_id(filter.kind));
    found.ids.extend(ids);
    let mut narrowed = filter.clone();
    narrowed.criteria.insert(0, Criterion::In(found));
    Ok(Cow::Owned(narrowed))
}

/// The one with the most trigrams that no `typical` text has.
fn most_telling<'a>(texts: &'a [Vec<char>], typical: &[String; 2]) -> &'a [char] {
    let is_rare = |trigram: &String| !typical.iter().any(|text| text.contains(trigram));
    let best = texts.iter().max_by_key(|letters| {
        let trigrams = letters.windows(3).map(String::from_iter);
        (trigrams.filter(is_rare).count(), letters.len())
    });
    best.map_or(&[], Vec::as_slice)
}

/// Leaves out what a `typical` text has too, such as all but the number of `host-4711.example.com`. The
/// index takes as long over a trigram as there are rows that have it. One text is enough, as the other may be
/// an odd one, such as `admin`.
fn telling_part<'a>(letters: &'a [char], typical: &[String; 2]) -> &'a [char] {
    const TELLS_ENOUGH: usize = 4;
    let mut is_common = vec![false; letters.len()];
    for (start, trigram) in letters.windows(3).map(String::from_iter).enumerate() {
        if typical.iter().any(|text| text.contains(&trigram)) {
            is_common[start..start + 3].fill(true);
        }
    }
    let (mut longest, mut start) = (0..0, 0);
    for run in is_common.chunk_by(|a, b| a == b) {
        if !run[0] && run.len() > longest.len() {
            longest = start..start + run.len();
        }
        start += run.len();
    }
    match longest.len() {
        0 => letters,
        TELLS_ENOUGH.. => &letters[longest],
        _ => &letters[longest.start.saturating_sub(2)..Ord::min(letters.len(), longest.end + 2)],
    }
}

/// Of the next rows of the list without its search: how many there are, how many the search finds, and
/// two texts that are far apart.
fn sample(builder: &Builder, filter: &Filter, seek: Seek) -> SelectStatement {
    let (kind, mut unsearched) = (filter.kind, filter.clone());
    let searches = unsearched
        .criteria
        .extract_if(.., |it| it.searched_for().is_some());
    let finds = searches.fold(constant(true), |all, it| {
        all.and(it.condition(builder, kind))
    });
    let (keyset, table) = (Keyset { kind, seek }, ObjectTable::of(kind));
    let mut next = matching(builder, &unsearched);
    for (column, direction) in keyset.order() {
        next.order_by_expr(column, direction);
    }
    next.exprs([table.id.expr(), table.search_text.expr()])
        .cond_where(keyset.condition())
        .limit(SAMPLE as u64);
    Query::select()
        .expr(Func::count(Expr::col(Asterisk)))
        .expr(Func::count(Expr::case(finds, constant(1))))
        .expr(Func::min(table.search_text.expr()))
        .expr(Func::max(table.search_text.expr()))
        .from_subquery(next, table.id.table.clone())
        .take()
}

#[cfg(test)]
mod tests {
    use super::telling_part;

    #[test]
    fn what_a_typical_text_has_is_left_out_even_beside_an_odd_one() {
        let typical = ["admin", "login.999 user.999@example.com"].map(String::from);
        for (term, expected) in [
            ("gin.154321", "154321"),
            ("user.47@example.com", "r.47@e"),
            ("example", "example"),
            ("núñez", "núñez"),
        ] {
            let letters = Vec::from_iter(term.chars());
            assert_eq!(
                String::from_iter(telling_part(&letters, &typical)),
                expected
            );
        }
    }
}
