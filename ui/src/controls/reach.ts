/** Long enough for React to draw, and for what has just closed to give the focus back. */
const SETTLING_MS = 20;

function once(selector: string, act: (element: HTMLElement) => void) {
  setTimeout(() => {
    const element = document.querySelector<HTMLElement>(selector);
    if (element) act(element);
  }, SETTLING_MS);
}

export const focusSoon = (selector: string) => once(selector, (element) => element.focus());

export const pressSoon = (selector: string) => once(selector, (element) => element.click());

/** For a change that removes the control that has the focus: names the one that takes its place. */
export function handFocusTo(selector: string) {
  once(selector, (element) => document.activeElement === document.body && element.focus());
}
