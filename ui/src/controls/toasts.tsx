import { X } from "lucide-react";
import { create } from "zustand";
import { IconButton } from "./Button";
import { Message } from "./Notice";

interface Toast {
  text: string;
  tone: "done" | "error";
}

const useToast = create<{ toast: Toast | null }>(() => ({ toast: null }));
const SHOWN_MS = { done: 4000, error: 15000 };

export function toast(text: string, tone: Toast["tone"] = "done") {
  const shown = { text, tone };
  useToast.setState({ toast: shown });
  setTimeout(() => useToast.setState((now) => (now.toast === shown ? { toast: null } : now)), SHOWN_MS[tone]);
}

export function Toaster() {
  const shown = useToast((state) => state.toast);
  return (
    <div className="toaster" role="status">
      {shown && (
        <div className={`toast row ${shown.tone}`}>
          <span className="grow selectable">
            <Message text={shown.text} />
          </span>
          <IconButton icon={X} label="Dismiss" onClick={() => useToast.setState({ toast: null })} />
        </div>
      )}
    </div>
  );
}
