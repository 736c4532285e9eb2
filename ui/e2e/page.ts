// These run inside the window. Each is sent as text, so it can use nothing outside itself.

export interface Spot {
  x: number;
  y: number;
}

interface Page extends Window {
  located?: Element;
  /** Whether the guarded click landed, once it is over. */
  landed?: boolean;
  faults?: string[];
  /** The commands that await a reply, and the short timers that are set. */
  work?: Map<unknown, string>;
}

/** The middle of the control with this accessible name, if a click there would reach it. */
export function locate(name: string): Spot | null {
  const controls =
    "button, input, select, textarea, [role=menuitem], [role=textbox], [role=group], [role=separator]";
  const nameOf = (element: Element) =>
    element.getAttribute("aria-label") ??
    (element.matches("input, textarea")
      ? element.closest("label")
      : element.matches("[role=option], [role=menuitem]")
        ? element.firstElementChild
        : element
    )?.textContent.trim();
  // A user would mean the top of an open list, or else what floats, which comes last in the page.
  const options = document.querySelectorAll("[role=option]");
  for (const element of [...options, ...[...document.querySelectorAll(controls)].reverse()]) {
    if (nameOf(element) !== name || element.matches(":disabled")) continue;
    if (!element.closest(".react-flow")) element.scrollIntoView({ block: "nearest", inline: "nearest" });
    const { left, top, width, height } = element.getBoundingClientRect();
    const spot = { x: Math.round(left + width / 2), y: Math.round(top + Math.min(height / 2, 16)) };
    // A splitter is one pixel wide, and takes drags from beside it.
    if (width > 2 && !element.contains(document.elementFromPoint(spot.x, spot.y))) continue;
    (window as Page).located = element;
    return spot;
  }
  return null;
}

/** Swallows the next click if the control just located has moved from under it. */
export function guardClick() {
  const page = window as Page;
  const listening = new AbortController();
  let isOnTarget = true;
  page.landed = undefined;
  const guard = (event: Event) => {
    if (event.type === "pointerdown") isOnTarget = page.located?.contains(event.target as Node) ?? false;
    if (!isOnTarget) {
      event.preventDefault();
      event.stopImmediatePropagation();
    }
    if (event.type !== "pointerup") return;
    setTimeout(() => {
      page.landed = isOnTarget;
      listening.abort();
    });
  };
  for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
    window.addEventListener(type, guard, { capture: true, signal: listening.signal });
  }
}

export function clickOutcome(): "landed" | "missed" | null {
  const { landed } = window as Page;
  return landed === undefined ? null : landed ? "landed" : "missed";
}

/** The text in the last element with this label, or in the whole window. */
export function textOf(label: string | null): string {
  const labelled = [...document.querySelectorAll<HTMLElement>("[aria-label]")];
  const element =
    label === null ? document.body : labelled.findLast((other) => other.getAttribute("aria-label") === label);
  if (element instanceof HTMLInputElement) return element.value;
  return element?.innerText.replace(/\s+/g, " ").trim() ?? "";
}

export function textsAt(selector: string): string[] {
  return [...document.querySelectorAll(selector)].map((element) => element.textContent);
}

export function endOfLine(start: string): Spot | null {
  const line = [...document.querySelectorAll(".cm-line")].find((other) =>
    other.textContent.startsWith(start),
  );
  if (!line) return null;
  line.scrollIntoView({ block: "nearest" });
  const range = document.createRange();
  range.selectNodeContents(line);
  const { right, bottom } = range.getBoundingClientRect();
  return { x: Math.round(right - 10), y: Math.round(bottom - 6) };
}

export function focus(label: string): boolean {
  const element = document.querySelector<HTMLElement>(`[aria-label="${CSS.escape(label)}"]`);
  element?.focus();
  return element !== null && document.activeElement === element;
}

/** The name of the control that has the focus. */
export function focused(): string {
  const element = document.activeElement;
  return element === null || element === document.body ? "" : (element.ariaLabel ?? element.textContent);
}

export function overlapping(selector: string): number {
  const boxes = [...document.querySelectorAll(selector)].map((element) => element.getBoundingClientRect());
  const overlap = (a: DOMRect, b: DOMRect) =>
    a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return boxes.filter((one) => boxes.some((other) => overlap(one, other))).length;
}

/** The rows in sight, without digit separators. None while they are those of an earlier query. */
export function gridRows(): string[][] {
  const rows = document.querySelectorAll("[data-outdated=false][aria-busy=false] [role=rowgroup] [role=row]");
  return [...rows].map((row) =>
    [...row.querySelectorAll("[role=gridcell]")].map((cell) =>
      cell.matches(".number") ? cell.textContent.replaceAll(",", "") : cell.textContent,
    ),
  );
}

/** The list of a `select` is drawn by the system, out of WebDriver's reach. */
export function chooseOption(label: string, text: string): boolean {
  const select = [...document.querySelectorAll("select")].findLast(
    (other) => other.getAttribute("aria-label") === label,
  );
  const index = [...(select?.options ?? [])].findIndex((option) => option.text === text);
  if (!select || index < 0) return false;
  select.selectedIndex = index;
  return select.dispatchEvent(new Event("change", { bubbles: true }));
}

export function paste(text: string) {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement?.dispatchEvent(
    new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }),
  );
}

export function hasTextFocus(): boolean {
  return document.activeElement?.matches("input, textarea, [role=textbox]") ?? false;
}

/** Notes uncaught errors and anything the CSP blocks, and returns those noted so far. */
export function faults(): string[] {
  const page = window as Page;
  if (page.faults) return page.faults;
  const noted: string[] = (page.faults = []);
  window.addEventListener(
    "error",
    ({ message }) => message.startsWith("ResizeObserver") || noted.push(message),
  );
  window.addEventListener("unhandledrejection", ({ reason }) => noted.push(JSON.stringify(reason)));
  document.addEventListener("securitypolicyviolation", (event) =>
    noted.push(`CSP: ${event.violatedDirective}`),
  );
  return noted;
}

/** Notes what the app is about to do, and holds each reply back by up to `lagMs`. */
export function watchWork(lagMs: number) {
  // The app's waits for typing to end are shorter than this, and its polls and toasts longer.
  const SOON_MS = 400;
  const work = ((window as Page).work = new Map<unknown, string>());
  // A run goes on while the user works, and its progress sets one timer after another.
  const runs = new Set();
  const [send, set, clear] = [fetch.bind(window), setTimeout.bind(window), clearTimeout.bind(window)];
  // By then the outcome is drawn, and any work that follows from it is noted.
  const finish = (piece: unknown) => set(() => work.delete(piece), 20);
  const watched = {
    // Tauri sends its commands with `fetch`.
    async fetch(address: string, request: RequestInit) {
      if (address.endsWith("/run")) runs.add(request);
      else work.set(request, address);
      try {
        const reply = await send(address, request);
        await reply.clone().arrayBuffer();
        if (lagMs > 0) await new Promise((resolve) => set(resolve, Math.random() * lagMs));
        return reply;
      } finally {
        runs.delete(request);
        finish(request);
      }
    },
    setTimeout(action: (...args: unknown[]) => void, delay = 0, ...args: unknown[]) {
      const timer = set(() => (finish(timer), action(...args)), delay);
      if (delay < SOON_MS && runs.size === 0) work.set(timer, `a timer of ${delay} ms`);
      return timer;
    },
    clearTimeout(timer: number) {
      clear(timer);
      work.delete(timer);
    },
  };
  Object.assign(window, watched);
}

export function isIdle(): boolean {
  return !(window as Page).work?.size;
}

export function pendingWork(): string {
  return [...((window as Page).work?.values() ?? [])].join(", ") || "nothing";
}
