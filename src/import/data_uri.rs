//! `data:` URIs (RFC 2397), which hold a whole file in a string.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

/// Some exporters leave the padding out.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// The media type and the data, or `None` for a URI of another scheme.
pub(super) fn split(uri: &str) -> Option<(&str, &str)> {
    let (scheme, rest) = uri.trim_start().split_once(':')?;
    if !scheme.eq_ignore_ascii_case("data") {
        return None;
    }
    rest.split_once(',')
}

/// The bytes of a `data:` URI, or `None` for any other.
pub(super) fn decode(uri: &str) -> Option<Result<Vec<u8>, String>> {
    let (media_type, data) = split(uri)?;
    let mut bytes: Vec<u8> = percent_encoding::percent_decode_str(data).collect();
    if !media_type.to_ascii_lowercase().ends_with(";base64") {
        return Some(Ok(bytes));
    }
    // Text formats break long lines.
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    let decoded = BASE64.decode(bytes);
    Some(decoded.map_err(|error| format!("its data URI is not base64: {error}")))
}
