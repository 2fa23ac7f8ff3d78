//! TLS for PostgreSQL, with libpq's three levels of trust.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio_postgres_rustls::MakeRustlsConnect;
use x509_cert::Certificate;
use x509_cert::der::Decode;
use x509_cert::der::oid::db::rfc4519::CN as COMMON_NAME;
use x509_cert::ext::pkix::SubjectAltName;
use x509_cert::time::Validity;

/// The value of `sslrootcert` that names the operating system's certificates.
pub(super) const SYSTEM: &str = "system";

/// What the server's certificate must prove.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verify {
    Nothing,
    Issuer,
    Host,
}

/// `identity` is the files of the client's certificate and key.
pub(super) fn connector(
    verify: Verify,
    roots: Option<&str>,
    identity: Option<(String, String)>,
) -> Result<MakeRustlsConnect, String> {
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds much faster")]
    let provider = crypto::ring::default_provider();
    let trusted = if verify == Verify::Nothing { Vec::new() } else { trusted(roots)? };
    let (mut roots, algorithms) =
        (RootCertStore::empty(), provider.signature_verification_algorithms);
    roots.add_parsable_certificates(trusted.clone());
    let verifier = Verifier { verify, trusted, roots, algorithms };
    let builder = ClientConfig::builder_with_provider(Arc::new(provider))
        .with_safe_default_protocol_versions()
        .map_err(|error| error.to_string())?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier));
    let mut config = match identity {
        None => builder.with_no_client_auth(),
        Some((certificate, key)) => {
            let key = PrivateKeyDer::from_pem_file(&key)
                .map_err(|error| format!("sslkey {key:?}: {error}"))?;
            let chain = certificates("sslcert", &certificate)?;
            builder
                .with_client_auth_cert(chain, key)
                .map_err(|error| format!("sslcert: {error}"))?
        }
    };
    config.alpn_protocols = vec![b"postgresql".to_vec()];
    Ok(MakeRustlsConnect::new(config))
}

fn certificates(parameter: &str, path: &str) -> Result<Vec<CertificateDer<'static>>, String> {
    let read = CertificateDer::pem_file_iter(path).and_then(Iterator::collect);
    read.map_err(|error| format!("{parameter} {path:?}: {error}"))
}

fn trusted(file: Option<&str>) -> Result<Vec<CertificateDer<'static>>, String> {
    let found = match file {
        None | Some(SYSTEM) => rustls_native_certs::load_native_certs().certs,
        Some(path) => certificates("sslrootcert", path)?,
    };
    if found.is_empty() {
        return Err("there is no certificate to trust; name a PEM file with sslrootcert".into());
    }
    Ok(found)
}

/// libpq goes by the common name of a certificate that has no other names, as one has that was made
/// by PostgreSQL's manual.
fn has_common_name(certificate: &Certificate, host: &ServerName<'_>) -> bool {
    let (own, host) = (&certificate.tbs_certificate, host.to_str());
    let parts = own.subject.0.iter().flat_map(|part| part.0.iter());
    let mut names = parts.filter(|part| part.oid == COMMON_NAME).map(|part| part.value.value());
    matches!(own.get::<SubjectAltName>(), Ok(None))
        && names.any(|name| name.eq_ignore_ascii_case(host.as_bytes()))
}

#[derive(Debug)]
struct Verifier {
    verify: Verify,
    trusted: Vec<CertificateDer<'static>>,
    roots: RootCertStore,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        host: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        if self.verify != Verify::Nothing {
            let parsed = ParsedCertificate::try_from(certificate)?;
            let decoded = Certificate::from_der(certificate).ok();
            let is_current = |certificate: &Certificate| {
                let Validity { not_before, not_after } = certificate.tbs_certificate.validity;
                (not_before.to_unix_duration().as_secs()..=not_after.to_unix_duration().as_secs())
                    .contains(&now.as_secs())
            };
            // A self-signed certificate is its own authority, which rustls refuses for a server.
            if !(self.trusted.iter().any(|own| own == certificate)
                && decoded.as_ref().is_some_and(is_current))
            {
                let algorithms = self.algorithms.all;
                verify_server_cert_signed_by_trust_anchor(
                    &parsed,
                    &self.roots,
                    chain,
                    now,
                    algorithms,
                )?;
            }
            if self.verify == Verify::Host && !decoded.is_some_and(|it| has_common_name(&it, host))
            {
                verify_server_name(&parsed, host)?;
            }
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls12_signature(message, certificate, signed, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls13_signature(message, certificate, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
