//! The relay's TLS settings: it verifies nothing, or that one of the given authorities signed.

use std::io;
use std::sync::Arc;

use tokio_rustls::rustls::client::danger::{
    HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier,
};
use tokio_rustls::rustls::client::verify_server_cert_signed_by_trust_anchor;
use tokio_rustls::rustls::crypto::{self, WebPkiSupportedAlgorithms};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use tokio_rustls::rustls::server::ParsedCertificate;
use tokio_rustls::rustls::sign::{CertifiedKey, SingleCertAndKey};
use tokio_rustls::rustls::{
    ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme,
};

use super::security::{Tls, is_pem};

type Certificates = Vec<CertificateDer<'static>>;

/// `authority` is a file's name or PEM. Without it, any server is accepted.
pub fn client_config(tls: &Tls, authority: Option<&str>) -> io::Result<ClientConfig> {
    #[expect(deprecated, reason = "the driver's own TLS has this provider too")]
    let provider = Arc::new(crypto::ring::default_provider());
    let verifier = Verifier {
        trusted: authority.map(certificates).transpose()?,
        algorithms: provider.signature_verification_algorithms,
    };
    let config = ClientConfig::builder_with_provider(provider.clone())
        .with_safe_default_protocol_versions()
        .map_err(io::Error::other)?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier));
    let (certificate, key) = match (&tls.certificate, &tls.key) {
        (Some(certificate), Some(key)) => (certificate, key),
        (None, None) => return Ok(config.with_no_client_auth()),
        _ => {
            return Err(io::Error::other(
                "sslcert and sslkey must be given together",
            ));
        }
    };
    let key = PrivateKeyDer::from_pem_slice(&read(key)?);
    let key = key.map_err(|_| io::Error::other("sslkey holds no unencrypted key"))?;
    let key = provider.key_provider.load_private_key(key);
    let own = CertifiedKey::new(certificates(certificate)?, key.map_err(io::Error::other)?);
    Ok(config.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(own))))
}

fn certificates(source: &str) -> io::Result<Certificates> {
    let all: Result<Certificates, _> = CertificateDer::pem_slice_iter(&read(source)?).collect();
    let all = all.ok().filter(|it| !it.is_empty());
    all.ok_or_else(|| io::Error::other("sslrootcert or sslcert holds no certificate in PEM"))
}

fn read(source: &str) -> io::Result<Vec<u8>> {
    if is_pem(source) {
        return Ok(source.into());
    }
    std::fs::read(source).map_err(|why| io::Error::other(format!("cannot read {source:?}: {why}")))
}

/// With nothing trusted it does not even parse the certificate, which may be of any version. A
/// signature by a key that nobody vouches for would prove nothing.
#[derive(Debug)]
struct Verifier {
    trusted: Option<Certificates>,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        // A server's self-signed certificate is trusted by naming it.
        let is_other = |all: &&Certificates| all.iter().all(|it| it[..] != certificate[..]);
        if let Some(trusted) = self.trusted.as_ref().filter(is_other) {
            let mut roots = RootCertStore::empty();
            roots.add_parsable_certificates(trusted.iter().cloned());
            let (parsed, algorithms) = (
                ParsedCertificate::try_from(certificate)?,
                self.algorithms.all,
            );
            verify_server_cert_signed_by_trust_anchor(
                &parsed,
                &roots,
                intermediates,
                now,
                algorithms,
            )?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match self.trusted {
            Some(_) => {
                crypto::verify_tls12_signature(message, certificate, signed, &self.algorithms)
            }
            None => Ok(HandshakeSignatureValid::assertion()),
        }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match self.trusted {
            Some(_) => {
                crypto::verify_tls13_signature(message, certificate, signed, &self.algorithms)
            }
            None => Ok(HandshakeSignatureValid::assertion()),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
