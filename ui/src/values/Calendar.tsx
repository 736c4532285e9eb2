import { ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight } from "lucide-react";
import { type KeyboardEvent, useEffect, useRef, useState } from "react";
import { IconButton } from "../controls/Button";
import { classes } from "../controls/classes";
import { addDays, addMonths, inWords, startOfMonth, startOfWeek, today, weeksAround } from "./days";

const MOVES: Record<string, (day: string, isFar: boolean) => string> = {
  ArrowLeft: (day) => addDays(day, -1),
  ArrowRight: (day) => addDays(day, 1),
  ArrowUp: (day) => addDays(day, -7),
  ArrowDown: (day) => addDays(day, 7),
  Home: startOfWeek,
  End: (day) => addDays(startOfWeek(day), 6),
  PageUp: (day, isFar) => addMonths(day, isFar ? -12 : -1),
  PageDown: (day, isFar) => addMonths(day, isFar ? 12 : 1),
};

interface CalendarProps {
  chosen: string | null;
  /** The day that has the focus at first. */
  start: string;
  allows: (day: string) => boolean;
  onPick: (day: string) => void;
}

/** A month of days. Arrows move by day and week, Page Up and Down by month, and with Shift by year. */
export function Calendar({ chosen, start, allows, onPick }: CalendarProps) {
  const [cursor, setCursor] = useState({ day: start, takesFocus: true });
  const cursorButton = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (cursor.takesFocus) cursorButton.current?.focus({ preventScroll: true });
  }, [cursor]);

  const onKeyDown = (event: KeyboardEvent) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    setCursor({ day: move(cursor.day, event.shiftKey), takesFocus: true });
  };
  const turn = (months: number) => () => setCursor({ day: addMonths(cursor.day, months), takesFocus: false });
  const [weeks, now] = [weeksAround(cursor.day), today()];
  const month = inWords(cursor.day, { month: "long", year: "numeric" });
  return (
    <div className="calendar">
      <div className="row">
        <IconButton icon={ChevronsLeft} label="Previous year" onClick={turn(-12)} />
        <IconButton icon={ChevronLeft} label="Previous month" onClick={turn(-1)} />
        <strong className="grow" aria-live="polite">
          {month}
        </strong>
        <IconButton icon={ChevronRight} label="Next month" onClick={turn(1)} />
        <IconButton icon={ChevronsRight} label="Next year" onClick={turn(12)} />
      </div>
      <table aria-label={month} onKeyDown={onKeyDown}>
        <thead>
          <tr>
            {weeks[0]?.map((day, index) => (
              <th key={index} className="hint">
                {inWords(day, { weekday: "short" }).slice(0, 2)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {weeks.map((week, row) => (
            <tr key={row}>
              {week.map((day, index) => (
                <td key={index}>
                  <button
                    ref={day === cursor.day ? cursorButton : undefined}
                    type="button"
                    className={classes(startOfMonth(day) !== startOfMonth(cursor.day) && "outside")}
                    tabIndex={day === cursor.day ? 0 : -1}
                    aria-label={inWords(day, { dateStyle: "long" })}
                    aria-pressed={day === chosen}
                    aria-current={day === now ? "date" : undefined}
                    aria-disabled={!allows(day)}
                    onClick={() => allows(day) && onPick(day)}
                  >
                    {Number(day.slice(8))}
                  </button>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
