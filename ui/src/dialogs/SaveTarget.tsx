import { commands, type Failure } from "../bindings";
import { Button } from "../controls/Button";
import { Input } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { report } from "../state/failure";

interface SaveTargetProps {
  path: string;
  onChange: (path: string) => void;
  /** Why this path was not written. */
  refusal: Failure | null;
  onReplace: () => void;
}

/** Where a file is to be written. */
export function SaveTarget({ path, onChange, refusal, onReplace }: SaveTargetProps) {
  const browse = async () => onChange((await commands.pickSavePath(path)) ?? path);
  return (
    <>
      <div className="row">
        <Input aria-label="File" value={path} onChange={onChange} />
        <Button onClick={() => report(browse())}>Browse…</Button>
      </div>
      <Refusal failure={refusal}>
        {refusal?.code === "already_exists" && (
          <Button look="link" onClick={onReplace}>
            Replace it
          </Button>
        )}
      </Refusal>
    </>
  );
}
