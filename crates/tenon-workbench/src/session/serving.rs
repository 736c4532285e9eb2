//! The local API server, and calls to try on it.

use std::net::{Ipv4Addr, SocketAddr};

use tenon_core::Value;
use tenon_project::serve::ApiKey;
use tenon_serve::{Api, Server, StartError};

use super::browser::project_view;
use super::prepared::read_inputs;
use super::{Open, Session, lock};
use crate::api::{ApiCall, Failure, FailureCode, ParameterValue, ProjectView, Result};
use crate::curl::{self, Key};
use crate::model::unique_name;
use crate::words::filled;

/// That of `tenon serve`, so that a copied line goes on working there.
const USUAL_PORT: u16 = 4000;

/// It stops when its project is closed or its connection becomes another one.
pub(super) struct Serving {
    api: Api,
    server: Server,
}

impl Session {
    pub async fn start_server(&self) -> Result<ProjectView> {
        let open = self.reloaded()?;
        if open.server_url().is_none() {
            let api =
                Api::with_database((*open.project).clone(), open.connected()?.clone()).await?;
            let start =
                |port| Server::start(api.clone(), SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
            let server = match start(USUAL_PORT).await {
                Err(StartError::Listen(..)) => start(0).await?,
                started => started?,
            };
            *lock(&open.serving) = Some(Serving { api, server });
        }
        Ok(project_view(&self.snapshot()?))
    }

    pub async fn stop_server(&self) -> Result<ProjectView> {
        let serving = lock(&self.snapshot()?.serving).take();
        if let Some(Serving { server, .. }) = serving {
            server.stop_within(std::time::Duration::ZERO).await;
        }
        Ok(project_view(&self.snapshot()?))
    }

    pub async fn api_call(
        &self,
        name: String,
        values: Vec<ParameterValue>,
        key: Option<String>,
    ) -> Result<ApiCall> {
        let open = self.reloaded()?;
        let api = lock(&open.serving).as_ref().map(|serving| serving.api.clone());
        let stopped = || Failure::new(FailureCode::NotFound, "Start the server first.");
        let (api, url) = api.zip(open.server_url()).ok_or_else(stopped)?;
        // The line must work at once, before the server has noticed the last save.
        api.reload().await?;

        let (project, definition) = (&open.project, open.project.query(&name)?);
        let compiled = open.connected()?.compile(project, definition).await?;
        let mut inputs = read_inputs(&compiled, &values)?;
        let tenant = compiled.tenant();
        inputs.retain(|(name, _)| tenant.is_none_or(|tenant| tenant.name != *name));
        let stand_in =
            tenant.map(|tenant| (tenant.name.clone(), Value::stand_in(&tenant.data_type)));
        compiled.bind(&inputs.iter().cloned().chain(stand_in).collect::<Vec<_>>())?;

        let serve = &project.config().serve;
        let needs_tenant = definition.tenant.required && project.has_tenants(definition);
        let needs_key = needs_tenant || (serve.has_credentials() && !definition.access.public);
        let key = match &key {
            Some(key) => Key::Given(key),
            None if needs_key => Key::FromEnvironment,
            None => Key::None,
        };
        let body = (!inputs.is_empty()).then(|| Value::Object(inputs).to_json());
        let url = url + &serve.path_of(&name, definition);
        Ok(ApiCall { curl: curl::line(&url, key, body.as_deref()), needs_key, needs_tenant })
    }

    pub fn make_key(&self, query: String, tenant: String) -> Result<String> {
        let mut key = String::new();
        self.update(|project| {
            project.reload()?;
            let access = &project.query(&query)?.access;
            let mut rights = ApiKey::default();
            rights.roles.extend(access.roles.first().cloned());
            (rights.scopes, rights.tenant) = (access.scopes.clone(), filled(&tenant));
            let keys = &project.config().serve.keys;
            let name = unique_name(&format!("try_{query}"), |name| keys.contains_key(name));
            key = project.add_key(&name, rights)?;
            Ok(())
        })?;
        Ok(key)
    }
}

impl Open {
    pub(super) fn server_url(&self) -> Option<String> {
        lock(&self.serving).as_ref().map(|serving| format!("http://{}", serving.server.address()))
    }
}

impl From<StartError> for Failure {
    fn from(error: StartError) -> Self {
        Failure::new(FailureCode::InvalidFile, error.to_string())
    }
}
