//! Edits and views as input and expected output, with no server.
