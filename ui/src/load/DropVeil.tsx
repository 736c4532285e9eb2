import { Channel } from "@tauri-apps/api/core";
import { FileUp } from "lucide-react";
import { useEffect, useState } from "react";
import { commands, type FileDrag } from "../bindings";
import { Empty } from "../controls/Notice";
import { report } from "../state/failure";
import { acceptsDrop, makeWayForDrop } from "./drops";
import { showLoad } from "./Load";

/** Covers the window while a file is dragged over it, and loads what is dropped. */
export function DropVeil() {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const drags = new Channel<FileDrag>((drag) => {
      setOver(drag.type === "over" && acceptsDrop());
      if (drag.type === "dropped" && acceptsDrop()) report(loadInTurn(drag.paths));
    });
    report(commands.watchFileDrags(drags));
    return () => {
      drags.onmessage = () => undefined;
    };
  }, []);
  if (!isOver) return null;
  return (
    <div className="drop-veil">
      <Empty icon={FileUp} title="Drop it to load it into a table">
        <p>You will see its columns first.</p>
      </Empty>
    </div>
  );
}

async function loadInTurn(paths: string[]) {
  makeWayForDrop();
  for (const path of paths) await showLoad(path);
}
