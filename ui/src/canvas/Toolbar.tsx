import { useReactFlow, useViewport } from "@xyflow/react";
import { Minus, Plus } from "lucide-react";
import { Button, IconButton } from "../controls/Button";
import { Select } from "../controls/fields";
import { send } from "../state/editing";
import { useView } from "../state/view";
import { AddSource, SET_OPERATIONS } from "./AddSource";

interface ToolbarProps {
  onFit: () => void;
  onZoom: () => void;
  onArrange: () => void;
}

export function Toolbar({ onFit, onZoom, onArrange }: ToolbarProps) {
  const { combine } = useView().canvas;
  const { zoomTo } = useReactFlow();
  const { zoom } = useViewport();
  const setZoom = (level: number) => {
    onZoom();
    void zoomTo(level);
  };
  return (
    <div className="canvas-tools">
      {combine === null ? (
        <AddSource
          trigger={
            <Button>
              <Plus /> Add
            </Button>
          }
        />
      ) : (
        <div className="row">
          <Button onClick={() => send({ type: "add_branch", op: combine })}>
            <Plus /> Add a branch
          </Button>
          <Select
            label="Combine"
            value={combine}
            choices={SET_OPERATIONS}
            onChange={(op) => send({ type: "set_combine", op })}
          />
        </div>
      )}
      <div className="zoom">
        <IconButton icon={Minus} label="Zoom out" onClick={() => setZoom(zoom / 1.2)} />
        <Button look="quiet" title="Zoom to 100%" onClick={() => setZoom(1)}>
          {Math.round(zoom * 100)}%
        </Button>
        <IconButton icon={Plus} label="Zoom in" onClick={() => setZoom(zoom * 1.2)} />
        <Button look="quiet" onClick={onFit}>
          Fit
        </Button>
        <Button look="quiet" onClick={onArrange}>
          Arrange
        </Button>
      </div>
    </div>
  );
}
