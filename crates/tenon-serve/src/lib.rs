//! A Tenon project's saved queries over HTTP and MCP.
