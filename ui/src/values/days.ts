// A day is its text, `2025-01-31`. The arithmetic is in UTC, where every day has 24 hours.

const DAY = /^\d{4}-\d{2}-\d{2}/;

export function today(): string {
  const now = new Date();
  return write(new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate())));
}

/** The day that a text starts with, if there is such a day. */
export function dayIn(text: string): string | null {
  const day = DAY.exec(text.trim())?.[0];
  return day && !Number.isNaN(read(day).getTime()) && write(read(day)) === day ? day : null;
}

/** What follows the day in a text: its time, and any zone. */
export function timeIn(text: string): string {
  return dayIn(text)
    ? text
        .trim()
        .replace(DAY, "")
        .replace(/^[T ]+/, "")
    : "";
}

export function addDays(day: string, count: number): string {
  const date = read(day);
  date.setUTCDate(date.getUTCDate() + count);
  return write(date);
}

/** From the 31st, a shorter month gives its last day. */
export function addMonths(day: string, count: number): string {
  const date = read(day);
  const wanted = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + count + 1, 0);
  date.setUTCDate(Math.min(wanted, date.getUTCDate()));
  return write(date);
}

export function startOfMonth(day: string): string {
  return `${day.slice(0, 8)}01`;
}

export function startOfYear(day: string): string {
  return `${day.slice(0, 5)}01-01`;
}

export function startOfWeek(day: string): string {
  return addDays(day, -((read(day).getUTCDay() + 6) % 7));
}

/** The six weeks that show a day's month, Monday first. */
export function weeksAround(day: string): string[][] {
  const first = startOfWeek(startOfMonth(day));
  return Array.from({ length: 6 }, (_, week) =>
    Array.from({ length: 7 }, (_, index) => addDays(first, week * 7 + index)),
  );
}

export function inWords(day: string, parts: Intl.DateTimeFormatOptions): string {
  return read(day).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });
}

/** Common ranges as they stand on `now`, both ends included. */
export function rangesUpTo(now: string): { label: string; ends: [string, string] }[] {
  const [month, year] = [startOfMonth(now), startOfYear(now)];
  return [
    { label: "Last 7 days", ends: [addDays(now, -6), now] },
    { label: "Last 30 days", ends: [addDays(now, -29), now] },
    { label: "This month", ends: [month, now] },
    { label: "Last month", ends: [addMonths(month, -1), addDays(month, -1)] },
    { label: "This year", ends: [year, now] },
    { label: "Last year", ends: [addMonths(year, -12), addDays(year, -1)] },
  ];
}

function read(day: string): Date {
  return new Date(`${day}T00:00:00Z`);
}

/** Stays within the years that have four digits. */
function write(date: Date): string {
  const year = date.getUTCFullYear();
  return year < 0 ? "0000-01-01" : year > 9999 ? "9999-12-31" : date.toISOString().slice(0, 10);
}
