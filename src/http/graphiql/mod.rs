//! The GraphiQL page, and the small console that stands in when GraphiQL cannot be loaded.
//!
//! Every URL is relative, so the page also works behind a proxy's path prefix.

mod bundle;

use std::io;
use std::net::IpAddr;
use std::path::PathBuf;

use axum::Router;
use axum::body::Bytes;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, header};
use axum::response::Redirect;
use axum::routing::{MethodRouter, get};
use serde_json::json;

const HTML: &str = "text/html; charset=utf-8";
const CSS: &str = "text/css; charset=utf-8";
const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

const CDN: &str = "https://cdn.jsdelivr.net/npm";
const LOCAL: &str = "graphiql/assets";

const OWN_FILES: [(&str, &str); 6] = [
    ("page.css", include_str!("page.css")),
    ("main.js", include_str!("main.js")),
    ("example.js", include_str!("example.js")),
    ("ide.js", include_str!("ide.js")),
    ("storage.js", include_str!("storage.js")),
    ("console.js", include_str!("console.js")),
];

/// How the page at `/graphiql` is served.
#[derive(Clone, Default)]
pub struct Graphiql {
    /// An npm install to serve GraphiQL from, instead of the CDN.
    pub assets: Option<PathBuf>,
    /// The demo's key, filled in for visitors who come by a loopback name.
    pub demo_key: Option<String>,
}

impl Graphiql {
    /// The routes for `/`, `/graphiql` and the files that the page loads.
    ///
    /// # Errors
    ///
    /// When `assets` lacks a file, or holds another version than the pinned one.
    pub fn routes(&self) -> io::Result<Router> {
        let mut router = Router::new()
            .route("/", get(async || Redirect::temporary("graphiql")))
            .route(
                "/graphiql/",
                get(async || Redirect::temporary("../graphiql")),
            )
            .route("/graphiql", self.page());
        for (name, text) in OWN_FILES {
            let route = static_file(name, text.into(), "no-cache");
            router = router.route(&format!("/graphiql/{name}"), route);
        }
        if let Some(dir) = &self.assets {
            for file in &bundle::FILES {
                // The URL holds the version, so what it serves never changes.
                let caching = "public, max-age=31536000, immutable";
                let route = static_file(file.path, file.read(dir)?.into(), caching);
                router = router.route(&format!("/{}", file.url(LOCAL)), route);
            }
        }
        Ok(router)
    }

    fn page(&self) -> MethodRouter {
        let public = self.render(None);
        let private = self.render(self.demo_key.as_deref());
        let headers = [
            (header::CONTENT_TYPE, HTML.to_owned()),
            (header::CACHE_CONTROL, "no-store".to_owned()),
            (header::CONTENT_SECURITY_POLICY, self.security_policy()),
            (header::REFERRER_POLICY, "no-referrer".to_owned()),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff".to_owned()),
        ];
        get(move |request: HeaderMap| async move {
            let body = if is_local_visit(&request) {
                private
            } else {
                public
            };
            (headers, body)
        })
    }

    fn render(&self, demo_key: Option<&str>) -> Bytes {
        let base = if self.assets.is_some() { LOCAL } else { CDN };
        let files = bundle::FILES.map(|f| json!({ "url": f.url(base), "integrity": f.integrity }));
        let config = json!({
            "demoKey": demo_key,
            "files": files,
            "install": bundle::install_command("graphiql-assets"),
        });
        // With no `<`, nothing in the JSON can end the script element that holds it.
        let config = config.to_string().replace('<', "\\u003c");
        include_str!("page.html")
            .replace("{{config}}", &config)
            .into()
    }

    fn security_policy(&self) -> String {
        // Single files, not the whole CDN, where anyone can publish a script.
        let mut sources = vec!["'self'".to_owned()];
        if self.assets.is_none() {
            sources.extend(bundle::FILES.map(|file| file.url(CDN)));
        }
        let sources = sources.join(" ");
        // GraphiQL's dialogs add style elements, and its style sheet embeds fonts and images.
        format!(
            "default-src 'none'; script-src {sources}; style-src {sources} 'unsafe-inline'; \
             font-src data:; img-src data:; connect-src 'self'; base-uri 'none'; \
             form-action 'none'; frame-ancestors 'none'"
        )
    }
}

fn static_file(name: &str, body: Bytes, caching: &'static str) -> MethodRouter {
    let content_type = if name.ends_with(".css") {
        CSS
    } else {
        JAVASCRIPT
    };
    let headers = [
        (header::CONTENT_TYPE, content_type),
        (header::CACHE_CONTROL, caching),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    get(move || async move { (headers, body) })
}

/// Whether a request may be shown the demo's key.
///
/// Listening on loopback is not enough. Another site can point its own name at 127.0.0.1, which
/// shows in `Host`, or fetch the page where CORS lets it, which shows in `Origin`.
fn is_local_visit(request: &HeaderMap) -> bool {
    let authority = request
        .get(header::HOST)
        .and_then(|host| Authority::try_from(host.as_bytes()).ok());
    !request.contains_key(header::ORIGIN) && authority.is_some_and(|a| is_loopback(a.host()))
}

fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|ip| ip.is_loopback())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn visit(host: &str) -> HeaderMap {
        HeaderMap::from_iter([(header::HOST, host.parse().unwrap())])
    }

    #[test]
    fn only_loopback_names_are_local() {
        for host in ["localhost", "LOCALHOST:80", "127.0.0.1:8080", "[::1]:8080"] {
            assert!(is_local_visit(&visit(host)), "{host}");
        }
        for host in ["", "localhost.example", "127.0.0.1.example", "192.0.2.1"] {
            assert!(!is_local_visit(&visit(host)), "{host}");
        }
        assert!(!is_local_visit(&HeaderMap::new()));
    }

    #[test]
    fn a_fetch_from_another_site_is_not_local() {
        let mut request = visit("localhost");
        request.insert(header::ORIGIN, "https://example.com".parse().unwrap());
        assert!(!is_local_visit(&request));
    }

    #[test]
    fn the_key_cannot_end_its_script_element() {
        let page = Graphiql::default().render(Some("</script>key"));
        assert!(String::from_utf8_lossy(&page).contains(r"\u003c/script>key"));
    }

    #[test]
    fn bad_assets_name_the_file_and_the_remedy() {
        let dir = tempfile::tempdir().unwrap();
        let graphiql = Graphiql {
            assets: Some(dir.path().to_owned()),
            demo_key: None,
        };
        let missing = graphiql.routes().unwrap_err().to_string();
        assert!(missing.contains("react.production.min.js"), "{missing}");
        assert!(missing.contains("npm install --prefix"), "{missing}");

        let umd = dir.path().join("node_modules/react/umd");
        std::fs::create_dir_all(&umd).unwrap();
        std::fs::write(umd.join("react.production.min.js"), "another version").unwrap();
        let different = graphiql.routes().unwrap_err().to_string();
        assert!(
            different.contains("is not the file of react@"),
            "{different}"
        );
    }
}
