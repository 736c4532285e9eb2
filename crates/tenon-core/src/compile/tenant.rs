//! The input that carries the tenant, and keeping callers away from it.

use super::Compiled;
use crate::definition::TenantRule;
use crate::diagnostic::{Code, Diagnostics};
use crate::params::{Parameter, Params};
use crate::path::NodeId;
use crate::report::Report;
use crate::value::Value;

impl Compiled {
    /// The input that carries the tenant: the parameter `tenant` in manual mode, and otherwise the
    /// one that is added if [`Context::tenancy`](crate::Context::tenancy) is set and a table needs it.
    pub fn tenant(&self) -> Option<&Parameter> {
        let name = &self.params[self.params.tenant?].name;
        self.parameters.iter().find(|parameter| parameter.name == *name)
    }

    /// A caller's inputs with the tenant added. Inputs that set the tenant themselves are refused.
    pub fn with_tenant(
        &self,
        inputs: &[(String, Value)],
        tenant: Option<&str>,
    ) -> Result<Vec<(String, Value)>, Diagnostics> {
        let Some(Parameter { name, .. }) = self.tenant() else { return Ok(inputs.to_vec()) };
        if inputs.iter().any(|(given, _)| given == name) {
            let message = format!("`{name}` is set from the caller's tenant. Leave it out.");
            return Err(Diagnostics::one(Code::UnknownParameter, message));
        }
        let tenant = tenant.map(|tenant| (name.clone(), tenant.into()));
        Ok(inputs.iter().cloned().chain(tenant).collect())
    }
}

/// Makes a query's own parameter `tenant` carry the tenant.
pub(super) fn adopt_parameter(rule: &TenantRule, params: &mut Params, report: &mut Report) {
    params.tenant = params.input("tenant");
    let problem = match params.tenant.map(|id| &params[id]) {
        _ if report.has_errors() => return,
        Some(slot) if slot.is_used && (rule.required || slot.optional || slot.value.is_some()) => {
            return;
        }
        Some(slot) if slot.is_used => {
            "A caller may have no tenant, so make the parameter `tenant` optional."
        }
        _ => {
            "In manual mode the query must limit itself. Compare a column with a parameter named `tenant`."
        }
    };
    let node = report.nodes.key(NodeId::default(), "tenant");
    report.error(Code::UnscopedTenant, node, problem);
}
