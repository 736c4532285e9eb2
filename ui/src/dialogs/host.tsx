import { Fragment, type ReactNode } from "react";
import { create } from "zustand";

const useDialogs = create<{ open: { id: number; node: ReactNode }[] }>(() => ({ open: [] }));

let lastId = 0;

/** Shows a dialog above any others, and resolves when it closes. */
export function showDialog(render: (close: () => void) => ReactNode): Promise<void> {
  return new Promise((resolve) => {
    const id = ++lastId;
    const close = () => {
      useDialogs.setState(({ open }) => ({ open: open.filter((dialog) => dialog.id !== id) }));
      resolve();
    };
    useDialogs.setState(({ open }) => ({ open: [...open, { id, node: render(close) }] }));
  });
}

export function isDialogOpen(): boolean {
  return useDialogs.getState().open.length > 0;
}

export function DialogHost() {
  return useDialogs((state) => state.open).map(({ id, node }) => <Fragment key={id}>{node}</Fragment>);
}
