import { toast } from "./toasts";

/** Call it during the click or key press: WebKit refuses later, though it waits for the text. */
export function copy(text: string | Promise<string>, what: string) {
  const blob = Promise.resolve(text).then((ready) => new Blob([ready], { type: "text/plain" }));
  navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]).then(
    () => toast(`Copied ${what}`),
    () => toast(`Could not copy ${what}.`, "error"),
  );
}
