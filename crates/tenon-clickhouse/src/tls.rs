//! Which servers are trusted.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};

use crate::error::{Error, ErrorKind, Result};

/// Trusts the system's authorities, and those in `ca_file`.
pub(crate) fn config(ca_file: Option<&Path>) -> Result<ClientConfig> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    if let Some(path) = ca_file {
        add_authorities(&mut roots, path)?;
    }
    if roots.is_empty() {
        let message = "This computer has no root certificates. Install them, or give the \
                       connection a CA file.";
        return Err(Error::new(ErrorKind::Tls, message));
    }
    #[allow(deprecated, reason = "the other provider takes minutes to build")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let builder = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|cause| Error::new(ErrorKind::Tls, cause.to_string()))?;
    Ok(builder.with_root_certificates(roots).with_no_client_auth())
}

fn add_authorities(roots: &mut RootCertStore, path: &Path) -> Result<()> {
    let unusable = |cause: &dyn Display| {
        let message = format!(
            "The CA file {} cannot be used: {cause}. Name the file of the authority that signed \
             the server's certificate.",
            path.display()
        );
        Error::new(ErrorKind::InvalidOptions, message)
    };
    if !path.is_file() {
        return Err(unusable(&"there is no such file"));
    }
    let bytes = std::fs::read(path).map_err(|cause| unusable(&cause))?;
    let mut certificates: Vec<_> = CertificateDer::pem_slice_iter(&bytes).flatten().collect();
    if certificates.is_empty() {
        // Windows exports DER.
        certificates.push(bytes.into());
    }
    match roots.add_parsable_certificates(certificates) {
        (0, _) => Err(unusable(&"it holds no certificate in PEM or DER form")),
        _ => Ok(()),
    }
}
