/** Lets the style sheets that CodeMirror and Radix add at run time through the CSP. */
export const styleNonce = document.getElementById("nonce-carrier")?.nonce ?? "";
