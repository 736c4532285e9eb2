// These run inside the window. Each is sent as text, so it can use nothing outside itself.

export interface EditTimes {
  /** From the click until the frame that shows the new SQL has been drawn. */
  shown: number;
  /** From the click until the server's types are in the page. */
  confirmed: number;
  sql: string;
}

/** Clicks the control with this label, whose edit adds `added` to the SQL. */
export async function timeEdit(label: string, added: string): Promise<EditTimes> {
  const find = (name: string) => document.querySelector<HTMLElement>(`[aria-label="${name}"]`);
  const [control, pane, types] = [label, "SQL", "Result types"].map(find);
  if (!control || !pane || !types) throw new Error(`No ${label}`);
  const when = (element: Element, holds: (text: string) => boolean) =>
    new Promise<number>((resolve) => {
      const observer = new MutationObserver(() => {
        if (!holds(element.textContent)) return;
        observer.disconnect();
        resolve(performance.now());
      });
      observer.observe(element, { subtree: true, childList: true, characterData: true });
    });
  // A timer that is set while a frame is prepared fires once the frame is drawn.
  const drawn = () =>
    new Promise<number>((resolve) =>
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now()))),
    );
  const before = pane.textContent;
  const name = added.split(".").at(-1) ?? added;
  const wasListed = types.textContent.includes(name);
  const shown = when(pane, (text) => text !== before).then(drawn);
  const confirmed = when(types, (text) => /confirmed/i.test(text) && text.includes(name) !== wasListed);
  const start = performance.now();
  control.click();
  const times = { shown: (await shown) - start, confirmed: (await confirmed) - start };
  return { ...times, sql: [...pane.querySelectorAll(".cm-line")].map((line) => line.textContent).join("\n") };
}

/** The mean round trip of a command that does nothing. The page's clock is too coarse for one. */
export async function timeEmptyCommand(): Promise<number> {
  const calls = 200;
  const bridge = Reflect.get(window, "__TAURI_INTERNALS__") as {
    invoke: (...args: unknown[]) => Promise<null>;
  };
  const start = performance.now();
  for (let call = 0; call < calls; call++) await bridge.invoke("close_result", { runId: 0 });
  return (performance.now() - start) / calls;
}

/** The length of each frame while an element is scrolled by a step a frame, from the top. */
export async function timeScrolling(label: string, steps: [number, number][]): Promise<number[]> {
  const scroller = document.querySelector(`[aria-label="${label}"]`);
  if (!scroller) throw new Error(`No ${label}`);
  const frame = () =>
    new Promise<number>((resolve) => requestAnimationFrame(() => resolve(performance.now())));
  const lengths = [];
  let last = await frame();
  for (const [across, down] of steps) {
    scroller.scrollBy(across, down);
    const now = await frame();
    lengths.push(now - last);
    last = now;
  }
  return lengths;
}

/** The length of each frame while each text in turn is typed into a box, five frames apart. */
export async function timeTyping(label: string, texts: string[]): Promise<number[]> {
  const box = document.querySelector(`[aria-label="${label}"]`);
  if (!box) throw new Error(`No ${label}`);
  const frame = () =>
    new Promise<number>((resolve) => requestAnimationFrame(() => resolve(performance.now())));
  const lengths = [];
  let last = await frame();
  for (const text of texts) {
    // React watches the box's own setter.
    Reflect.set(HTMLInputElement.prototype, "value", text, box);
    box.dispatchEvent(new Event("input", { bubbles: true }));
    for (let count = 0; count < 5; count++) {
      const now = await frame();
      lengths.push(now - last);
      last = now;
    }
  }
  return lengths;
}

/** Resolves once a frame has been drawn in which the selector matches. */
export async function untilDrawn(selector: string): Promise<void> {
  const frame = () => new Promise(requestAnimationFrame);
  while (!document.querySelector(selector)) await frame();
  await frame();
}

/** Turns the wheel over the canvas until the card with this label is at its top left. */
export async function panTo(label: string): Promise<void> {
  const [pane, card] = [".react-flow__pane", `[aria-label="${label}"]`].map((selector) =>
    document.querySelector(selector),
  );
  if (!pane || !card) throw new Error(`No ${label}`);
  for (let turn = 0; turn < 12; turn++) {
    const [from, to] = [card.getBoundingClientRect(), pane.getBoundingClientRect()];
    const [deltaX, deltaY] = [from.x - to.x - 20, from.y - to.y - 20];
    pane.dispatchEvent(new WheelEvent("wheel", { deltaX, deltaY, bubbles: true, cancelable: true }));
    await new Promise(requestAnimationFrame);
  }
}
