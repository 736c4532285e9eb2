import { toast } from "./toasts";

export function copy(text: string, what: string) {
  navigator.clipboard.writeText(text).then(
    () => toast(`Copied ${what}`),
    () => toast(`Could not copy ${what}. Select the text and press Ctrl+C.`, "error"),
  );
}
