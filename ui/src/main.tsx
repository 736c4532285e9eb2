import { setNonce } from "get-nonce";
import { createRoot } from "react-dom/client";
import { styleNonce } from "./nonce";
import "./styles/base.css";

setNonce(styleNonce);

const root = document.getElementById("root");
if (root) createRoot(root).render(<h1>Tenon</h1>);
