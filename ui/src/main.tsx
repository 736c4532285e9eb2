import { setNonce } from "get-nonce";
import { createRoot } from "react-dom/client";
import { styleNonce } from "./nonce";
import { App } from "./shell/App";
import { bindTextUndo } from "./shell/textUndo";
import { askBeforeClosing } from "./state/closing";
import { start } from "./state/session";
import "./styles/index.css";

setNonce(styleNonce);

// The webview's own menu offers only Back and Reload, except on text.
window.addEventListener("contextmenu", (event) => {
  const isOnText = event.target instanceof Element && event.target.closest("input, textarea, .selectable");
  if (!isOnText) event.preventDefault();
});

const root = document.getElementById("root");
if (root) createRoot(root, { onCaughtError: (error) => reportError(error) }).render(<App />);
bindTextUndo();
askBeforeClosing();
void start();
