//! The files that pages load. They ship in the binary.

use std::sync::LazyLock;

use sha2::{Digest, Sha256};

pub struct Asset {
    pub path: &'static str,
    pub content_type: &'static str,
    pub text: &'static str,
}

pub static ASSETS: [Asset; 3] = [
    Asset {
        path: "/console/assets/console.css",
        content_type: "text/css; charset=utf-8",
        text: concat!(
            include_str!("assets/base.css"),
            include_str!("assets/sign-in.css"),
            include_str!("assets/pickers.css"),
            include_str!("assets/lists.css"),
            include_str!("assets/role.css"),
            include_str!("assets/history.css"),
            include_str!("assets/start.css"),
            include_str!("assets/narrow.css"),
        ),
    },
    Asset {
        path: "/console/assets/console.js",
        content_type: "text/javascript; charset=utf-8",
        text: concat!(
            include_str!("assets/base.js"),
            include_str!("assets/sign-in.js"),
            include_str!("assets/pickers.js"),
            include_str!("assets/lists.js"),
            include_str!("assets/forms.js"),
            include_str!("assets/role.js"),
        ),
    },
    Asset {
        path: "/console/assets/icon.svg",
        content_type: "image/svg+xml",
        text: include_str!("assets/icon.svg"),
    },
];

/// Each changes with its content, so that no browser keeps an old one.
pub static ADDRESSES: LazyLock<[String; 3]> = LazyLock::new(|| {
    ASSETS
        .each_ref()
        .map(|it| format!("{}?v={:.12}", it.path, hex::encode(Sha256::digest(it.text))))
});
