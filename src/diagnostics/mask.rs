//! Keeping the credentials in a URL out of what is shown.

/// Hides the user and password of every URL in `text`. The length stays, so that offsets into the text still hold.
pub fn mask_credentials(text: &str) -> String {
    let mut parts = text.split("://");
    let mut masked = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let url = part.split(|it: char| it.is_whitespace() || "\"`".contains(it)).next().unwrap_or_default();
        let host = url.split('/').next().unwrap_or_default();
        // What follows a colon and is no port is a password, with a `/` in it that should have been escaped.
        let is_cut_short =
            !host.contains('@') && host.rsplit_once(':').is_some_and(|(_, it)| it.parse::<u16>().is_err());
        let secret = if is_cut_short { url } else { host }.rfind('@').filter(|&at| &part[..at] != "git").unwrap_or(0);
        masked.extend(["://", &"*".repeat(secret), &part[secret..]]);
    }
    masked
}

#[cfg(test)]
mod tests {
    use super::mask_credentials;

    #[test]
    fn credentials_are_masked_and_nothing_else_is() {
        let plain = "ssh://git@example.com/c, file:///d@e https://example.com:8443/a@b";
        for secret in ["me:s3@cret", "token", "me:with/slash"] {
            let text = format!("git = \"https://{secret}@example.com/a\", {plain}");
            assert_eq!(mask_credentials(&text), text.replace(secret, &"*".repeat(secret.len())));
        }
    }
}
