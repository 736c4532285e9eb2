import { CalendarDays } from "lucide-react";
import { useRef, useState } from "react";
import { Button, IconButton } from "../controls/Button";
import { Form, Input } from "../controls/fields";
import { Popover } from "../controls/Popover";
import { Calendar } from "./Calendar";
import { addDays, dayIn, rangesUpTo, startOfMonth, startOfYear, timeIn, today } from "./days";
import type { BoxProps } from "./ValueInput";

/** A date or a moment: typed, or picked from a calendar that Alt+Down opens. */
export function DateBox(props: BoxProps) {
  const { label, input, value, onChange, autoFocus } = props;
  const box = useRef<HTMLInputElement>(null);
  const opener = useRef<HTMLButtonElement>(null);
  const trigger = <IconButton ref={opener} icon={CalendarDays} label={`Calendar for ${label}`} />;
  return (
    <span className={input.kind === "date_time" ? "date-box timed" : "date-box"}>
      <Input
        ref={box}
        aria-label={label}
        placeholder={input.placeholder}
        title={value}
        value={value}
        autoFocus={autoFocus}
        onChange={onChange}
        onKeyDown={(event) => {
          if (event.altKey && event.key === "ArrowDown") opener.current?.click();
        }}
      />
      <Popover label="Calendar" trigger={trigger} width={250} side="bottom" align="end" returnsTo={box}>
        {(close) => <Picker {...props} close={close} />}
      </Popover>
    </span>
  );
}

function Picker({ input, value, near, onChange, close }: BoxProps & { close: () => void }) {
  const [time, setTime] = useState(timeIn(value));
  const [chosen, min, max, now] = [dayIn(value), dayIn(input.min), dayIn(input.max), today()];
  const allows = (day: string) => day >= (min ?? day) && day <= (max ?? day);
  const pick = (day: string) => {
    onChange(`${day} ${time}`.trim());
    close();
  };
  const shortcuts = [
    { label: "Today", day: now },
    { label: "30 days ago", day: addDays(now, -30) },
    { label: "Month start", day: startOfMonth(now) },
    { label: "Year start", day: startOfYear(now) },
  ];
  const start = chosen ?? dayIn(near ?? "") ?? (allows(now) ? now : (max ?? min ?? now));
  return (
    <div className="stack tight">
      <Calendar chosen={chosen} start={start} allows={allows} onPick={pick} />
      {input.kind === "date_time" && (
        <Form onSubmit={() => pick(chosen ?? start)}>
          <label className="row">
            <span className="hint">Time</span>
            <Input
              placeholder="The whole day, or 14:30"
              value={time}
              onChange={(text) => {
                setTime(text);
                if (chosen) onChange(`${chosen} ${text}`.trim());
              }}
            />
          </label>
        </Form>
      )}
      <div className="date-shortcuts">
        {shortcuts.map(({ label, day }) => (
          <Button key={label} className="small" disabled={!allows(day)} onClick={() => pick(day)}>
            {label}
          </Button>
        ))}
      </div>
    </div>
  );
}

/** Fills both ends of a range with dates, which then stay as they are. */
export function DateRanges({ onPick }: { onPick: (ends: string[]) => void }) {
  return (
    <div className="date-shortcuts thirds" role="group" aria-label="Ranges of dates">
      {rangesUpTo(today()).map(({ label, ends }) => (
        <Button key={label} className="small" title={ends.join(" to ")} onClick={() => onPick(ends)}>
          {label}
        </Button>
      ))}
    </div>
  );
}
