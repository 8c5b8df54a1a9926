//! The pinned third-party files that make up GraphiQL.
//!
//! These releases have self-contained UMD builds, which React 19 and GraphiQL 5 lack. To change
//! one, update `tests/clients/package.json` too, and take the new hash from
//! `openssl dgst -sha384 -binary FILE | base64`.

use std::path::Path;
use std::{fs, io};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha384};

/// One file of an npm package.
pub struct File {
    package: &'static str,
    version: &'static str,
    pub path: &'static str,
    pub integrity: &'static str,
}

/// In the order in which the scripts must run.
pub const FILES: [File; 4] = [
    File {
        package: "react",
        version: "18.3.1",
        path: "umd/react.production.min.js",
        integrity: "sha384-DGyLxAyjq0f9SPpVevD6IgztCFlnMF6oW/XQGmfe+IsZ8TqEiDrcHkMLKI6fiB/Z",
    },
    File {
        package: "react-dom",
        version: "18.3.1",
        path: "umd/react-dom.production.min.js",
        integrity: "sha384-gTGxhz21lVGYNMcdJOyq01Edg0jhn/c22nsx0kyqP0TxaV5WVdsSH1fSDUf5YJj1",
    },
    File {
        package: "graphiql",
        version: "3.9.0",
        path: "graphiql.min.js",
        integrity: "sha384-8NGfVj4CVlqHajlZj+bPJT4thxPMHMJYn7DWK2CvtopLd02E7qsPHazniBYvVjOO",
    },
    File {
        package: "graphiql",
        version: "3.9.0",
        path: "graphiql.min.css",
        integrity: "sha384-QMux00XgRtwRLSYIY3kw2rj1ovk5AuuliAchk+HSQbqdbGFnz9GYuqIlOqxhwCE2",
    },
];

impl File {
    pub fn url(&self, base: &str) -> String {
        format!("{base}/{}/{}", self.release(), self.path)
    }

    /// Reads the file from an npm install: `node_modules`, or the folder that holds it.
    ///
    /// The hash is checked here because a browser would refuse a wrong file without saying why.
    pub fn read(&self, dir: &Path) -> io::Result<Vec<u8>> {
        let project = match dir.parent() {
            Some(parent) if dir.ends_with("node_modules") => parent,
            _ => dir,
        };
        let path = project
            .join("node_modules")
            .join(self.package)
            .join(self.path);
        let refusal = |kind, problem: String| {
            let install = install_command(&shell_word(project));
            let path = path.display();
            let message = format!("--graphiql-assets: {path} {problem}. To install it: {install}");
            io::Error::new(kind, message)
        };
        let bytes =
            fs::read(&path).map_err(|e| refusal(e.kind(), format!("cannot be read: {e}")))?;
        if format!("sha384-{}", STANDARD.encode(Sha384::digest(&bytes))) != self.integrity {
            let problem = format!("is not the file of {}", self.release());
            return Err(refusal(io::ErrorKind::InvalidData, problem));
        }
        Ok(bytes)
    }

    fn release(&self) -> String {
        format!("{}@{}", self.package, self.version)
    }
}

/// The command that installs every file under `dir`.
pub fn install_command(dir: &str) -> String {
    let mut releases = FILES.map(|file| file.release()).to_vec();
    releases.dedup();
    format!("npm install --prefix {dir} {}", releases.join(" "))
}

/// A folder as it would be typed in a shell.
fn shell_word(dir: &Path) -> String {
    let text = dir.to_string_lossy();
    if text.is_empty() {
        ".".to_owned()
    } else if text
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-".contains(c))
    {
        text.into_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
