//! JSON Web Tokens.

use std::fs;
use std::process::Command;

use jsonwebtoken::{Algorithm, EncodingKey, Header, get_current_timestamp};
use serde_json::{Value as Json, json};

use super::site::{ORDERS, Site, ids, with, write};

const SECRET: &str = "a secret of thirty-two bytes, yes";

fn sign(algorithm: Algorithm, key: &EncodingKey, claims: &Json) -> String {
    jsonwebtoken::encode(&Header::new(algorithm), claims, key).unwrap()
}

fn secret(text: &str) -> EncodingKey {
    EncodingKey::from_secret(text.as_bytes()).unwrap()
}

async fn configure(site: &Site, jwt: Json, key: &str) -> Result<(), String> {
    fs::write(site.folder.path().join("key"), format!("{key}\n")).unwrap();
    let serve = json!({"jwt": with(jwt, "key_file", json!("key"))});
    write(&site.folder, "tenon.json", json!({"tenant": {"column": "org"}, "serve": serve}));
    site.api.reload().await.map_err(|error| error.to_string())
}

#[tokio::test]
async fn a_token_must_be_signed_current_and_meant_for_this_server() {
    let rule = json!({"roles": ["analyst"], "scopes": ["read"]});
    let site = Site::start(ORDERS, json!({}), json!({"ids": with(ids(), "access", rule)})).await;
    let claims = json!({"roles": "https://example.com/app.roles", "tenant": "org.id"});
    let jwt = json!({"algorithm": "HS256", "issuer": "us", "audience": "tenon", "claims": claims});
    configure(&site, jwt.clone(), SECRET).await.unwrap();
    let now = get_current_timestamp();
    let good = json!({
        "sub": "ann", "exp": now + 600, "iss": "us", "aud": ["other", "tenon"],
        "https://example.com/app": {"roles": ["analyst"]}, "scope": "write read", "org": {"id": 2},
    });
    let ask = |token: String| site.get("/api/ids").key(&token);
    let signed = |claims: &Json| sign(Algorithm::HS256, &secret(SECRET), claims);
    assert_eq!(ask(signed(&good)).ids().await, [3, 5]);

    for (claim, value, status) in [
        ("exp", json!(now - 10), 401),
        ("nbf", json!(now + 600), 401),
        ("iss", json!("them"), 401),
        ("aud", json!("other"), 401),
        ("org", json!({"id": [1, 2]}), 401),
        ("org", json!({}), 403),
        ("scope", json!("write"), 403),
    ] {
        assert_eq!(
            ask(signed(&with(good.clone(), claim, value))).send().await.status,
            status,
            "{claim}"
        );
    }
    for claim in ["exp", "iss", "aud"] {
        let mut lacking = good.clone();
        lacking.as_object_mut().unwrap().remove(claim);
        assert!(ask(signed(&lacking)).send().await.text.contains(&format!("lacks `{claim}`")));
    }
    // The first part is {"alg":"none"}.
    let unsigned = format!("eyJhbGciOiJub25lIn0.{}.", signed(&good).split('.').nth(1).unwrap());
    let of_another_kind = sign(Algorithm::HS512, &secret(&SECRET.repeat(2)), &good);
    let of_another_key = sign(Algorithm::HS256, &secret(&SECRET.to_uppercase()), &good);
    for token in [unsigned, of_another_kind, of_another_key] {
        assert_eq!(ask(token).refusal().await, "401 unauthenticated");
    }

    let (public, private) = rsa_keys();
    assert!(configure(&site, jwt.clone(), "short").await.unwrap_err().contains("32 bytes"));
    assert!(configure(&site, jwt.clone(), &public).await.unwrap_err().contains("RS256"));
    let in_the_open = with(jwt.clone(), "secret", json!(SECRET));
    assert!(
        configure(&site, in_the_open, SECRET).await.unwrap_err().contains("must not be written")
    );
    assert_eq!(ask(signed(&good)).ids().await, [3, 5]);

    configure(&site, with(jwt, "algorithm", json!("RS256")), &public).await.unwrap();
    let private = EncodingKey::from_rsa_pem(private.as_bytes()).unwrap();
    assert_eq!(ask(sign(Algorithm::RS256, &private, &good)).ids().await, [3, 5]);
    for token in [signed(&good), sign(Algorithm::HS256, &secret(&public), &good)] {
        assert_eq!(ask(token).refusal().await, "401 unauthenticated");
    }
}

fn rsa_keys() -> (String, String) {
    let script = "const { publicKey, privateKey } = crypto.generateKeyPairSync('rsa', { modulusLength: 2048 });
        JSON.stringify([publicKey.export({ type: 'spki', format: 'pem' }), privateKey.export({ type: 'pkcs8', format: 'pem' })])";
    serde_json::from_slice(&Command::new("node").args(["--print", script]).output().unwrap().stdout)
        .unwrap()
}
