// Every column on the canvas is a stop for Tab, so the keyboard needs a shorter way to the shelves.

/** Long enough for the palette to close and give the focus back. */
const AFTER_PALETTE_MS = 20;

export function focusShelves() {
  setTimeout(() => document.querySelector<HTMLElement>(".shelves button")?.focus(), AFTER_PALETTE_MS);
}

/** Presses the button of a shelf that has this label. */
export function openShelf(label: string) {
  const press = () => document.querySelector<HTMLElement>(`.shelves [aria-label="${label}"]`)?.click();
  setTimeout(press, AFTER_PALETTE_MS);
}
