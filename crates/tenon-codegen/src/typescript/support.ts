/** A client of `@clickhouse/client` or `@clickhouse/client-web`. */
export interface Client {
  query(request: QueryRequest): Promise<{ stream(): Batches }>;
}

export interface QueryOptions {
  /** Aborts the request. */
  abort_signal?: AbortSignal;
  /** The id that the server's logs show. */
  query_id?: string;
}

interface QueryRequest extends QueryOptions {
  query: string;
  query_params: Record<string, unknown>;
  format: "JSONEachRow";
  /** Moves long parameters out of the URL. */
  use_multipart_params_auto?: boolean;
}

type Batches =
  | AsyncIterable<{ text: string }[]>
  | { getReader(): { read(): Promise<{ value?: { text: string }[] | undefined }>; cancel(): Promise<void> } };

/** Checks a value of a result, and gives it in the form that its type declares. */
type Read<T> = (value: unknown) => T;

/** Checks a parameter's value, and gives the text that the server reads. */
type Write<T> = (value: T) => string;

async function* rowsOf<T>(client: Client, request: Omit<QueryRequest, "format">, read: Read<T>): AsyncGenerator<T> {
  Object.entries(request.query_params).forEach(([name, value]) => checkLength(name, String(value)));
  const result = await client.query({ ...request, format: "JSONEachRow", use_multipart_params_auto: true });
  for await (const lines of batchesOf(result.stream())) {
    for (const line of lines) yield read(parseExactly(line.text));
  }
}

/** Measures the text as the client escapes it. */
function checkLength(name: string, text: string): void {
  if (new TextEncoder().encode(text.replace(/[\t\n\r'\\]/g, "..")).length <= 128 * 1024) return;
  throw new RangeError(`Parameter \`${name}\`: it is longer than the 128 KiB that a server takes. Split it, or put its values in a table.`);
}

async function* batchesOf(batches: Batches): AsyncGenerator<{ text: string }[]> {
  if (!("getReader" in batches)) return yield* batches;
  const reader = batches.getReader();
  try {
    for (let next = await reader.read(); next.value; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

async function collect<T>(rows: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const row of rows) all.push(row);
  return all;
}

/** Like `JSON.parse`, except that a number that would lose digits becomes a string. */
function parseExactly(json: string): unknown {
  const protect = (token: string) => {
    if (token.startsWith('"') || token === "-0" || token.includes("e")) return token;
    const isExact = token.includes(".") ? String(Number(token)) === token : Number.isSafeInteger(Number(token));
    return isExact ? token : `"${token}"`;
  };
  return JSON.parse(json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/g, protect));
}

function unexpected(value: unknown, expected: string): never {
  const found = String(JSON.stringify(value)).slice(0, 200);
  throw new TypeError(`Expected ${expected} but got ${found}. If the database has changed, generate this file again.`);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function readBoolean(value: unknown): boolean {
  return typeof value === "boolean" ? value : unexpected(value, "a boolean");
}

function readInteger(value: unknown): number {
  return typeof value === "number" && Number.isInteger(value) ? value : unexpected(value, "an integer");
}

function readDigits(value: unknown): string {
  const digits = typeof value === "number" || typeof value === "string" ? String(value) : "";
  return /^-?\d+(\.\d+)?$/.test(digits) ? digits : unexpected(value, "an exact number");
}

function readFloat(value: unknown): number | null {
  if (typeof value === "number" || value === null) return value;
  // A whole float beyond 2^53 was kept as a string, in case it was an integer.
  return String(Number(value)) === value ? Number(value) : unexpected(value, "a float");
}

function readString(value: unknown): string {
  return typeof value === "string" ? value : unexpected(value, "a string");
}

function readNothing(value: unknown): never {
  return unexpected(value, "no value");
}

function readUnknown(value: unknown): unknown {
  return value;
}

function readLabel<T extends string>(...labels: T[]): Read<T> {
  return (value) => labels.find((label) => label === value) ?? unexpected(value, "a label of the enum");
}

function readNullable<T>(read: Read<T>): Read<T | null> {
  return (value) => (value === null ? null : read(value));
}

function readArray<T>(read: Read<T>): Read<T[]> {
  return (value) => (Array.isArray(value) ? value.map((item) => read(item)) : unexpected(value, "an array"));
}

function readMap<T>(read: Read<T>): Read<Record<string, T>> {
  return (value) => {
    if (!isObject(value)) return unexpected(value, "an object");
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, read(item)]));
  };
}

/** Whether a tuple's elements have names can depend on the account, so an object is taken too. */
function readTuple<T extends unknown[]>(...reads: { [K in keyof T]: Read<T[K]> }): Read<T> {
  return (value) => {
    const items: unknown = isObject(value) ? Object.values(value) : value;
    if (!Array.isArray(items) || items.length !== reads.length) return unexpected(value, `${reads.length} elements`);
    return reads.map((read, index) => read(items[index])) as T;
  };
}

function readObject<T>(reads: { [K in keyof T]: Read<T[K]> }): Read<T> {
  const fields = Object.entries<Read<unknown>>(reads);
  return (value) => {
    if (Array.isArray(value) && value.length === fields.length) {
      return Object.fromEntries(fields.map(([key, read], index) => [key, read(value[index])])) as T;
    }
    if (isObject(value) && fields.every(([key]) => key in value)) {
      return Object.fromEntries(fields.map(([key, read]) => [key, read(value[key])])) as T;
    }
    // Older servers report an error after the first rows as one more row.
    if (isObject(value) && typeof value["exception"] === "string") throw new Error(value["exception"]);
    return unexpected(value, fields.map(([key]) => key).join(", "));
  };
}

function readVariant<T extends unknown[]>(...reads: { [K in keyof T]: Read<T[K]> }): Read<T[number] | null> {
  return (value) => {
    for (const read of value === null ? [] : reads) {
      try {
        return read(value);
      } catch {
        continue;
      }
    }
    return value === null ? null : unexpected(value, "a member of the variant");
  };
}

/** A parameter's text. `fallback` stands in for a value that is left out. */
function input<T>(name: string, value: T | undefined, write: (value: T) => string | null, fallback?: string | null) {
  if (value === undefined && fallback !== undefined) return fallback;
  if (value === undefined) throw new RangeError(`The parameter \`${name}\` needs a value.`);
  try {
    return write(value);
  } catch (error) {
    throw new RangeError(`Parameter \`${name}\`: ${error instanceof Error ? error.message : String(error)}`);
  }
}

function refuse(value: unknown, reason: string): never {
  throw new RangeError(`\`${String(value)}\` ${reason}.`);
}

function writeBoolean(value: boolean): string {
  return typeof value === "boolean" ? String(value) : refuse(value, "is neither true nor false");
}

function writeString(value: string): string {
  return typeof value === "string" ? value : refuse(value, "is not a string");
}

function writeFloat(value: number): string {
  return typeof value === "number" ? String(value).toLowerCase().replace("inity", "") : refuse(value, "is not a number");
}

/** A number times ten to the power of 80, which holds every digit of any decimal. */
function scaled(value: string | number | bigint): bigint {
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    refuse(value, "may have lost digits; give it as a string");
  }
  const [, sign = "", whole = "", fraction = "", exponent = "0"] =
    /^(-?)(\d+)(?:\.(\d{1,76}))?(?:e([+-]?\d{1,2}))?$/.exec(String(value)) ?? refuse(value, "is not a number");
  const zeros = 80 - fraction.length + Number(exponent);
  return zeros < 0 ? refuse(value, "is too small") : BigInt(sign + whole + fraction + "0".repeat(zeros));
}

/** The server would wrap a value that is out of range around, and say nothing. */
function writeInteger(type: string): Write<string | number | bigint> {
  const fit = type.startsWith("U") ? BigInt.asUintN : BigInt.asIntN;
  return (value) => {
    const [exact, one] = [scaled(value), scaled(1)];
    if (exact % one !== BigInt(0)) refuse(value, `is not a whole number, as ${type} needs`);
    const whole = exact / one;
    return fit(Number(type.replace(/\D/g, "")), whole) === whole ? String(whole) : refuse(value, `is outside ${type}`);
  };
}

function writeDecimal(precision: number, scale: number): Write<string | number | bigint> {
  return (value) => {
    const exact = String(scaled(value));
    const digits = exact.replace("-", "").padStart(81, "0");
    const [whole, fraction] = [digits.slice(0, -80), digits.slice(-80).replace(/0+$/, "")];
    if (fraction.length > scale || (whole !== "0" && whole.length > precision - scale)) {
      refuse(value, `has more digits than Decimal(${precision}, ${scale}) holds`);
    }
    return `${exact.startsWith("-") ? "-" : ""}${whole}${fraction && "."}${fraction}`;
  };
}

function writeDate(first: string, last: string): Write<string> {
  return (value) => {
    const time = /^\d{4}-\d\d-\d\d$/.test(value) ? Date.parse(value) : NaN;
    if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(value)) {
      refuse(value, "is not a day of the calendar, written like 2025-01-31");
    }
    return value >= first && value <= last ? value : refuse(value, `is outside ${first} to ${last}`);
  };
}

/** Takes a `Date`, ISO 8601 with an offset, or a time on the clock of the type's zone. */
function writeMoment(precision: number, first: string, last: string): Write<string | Date> {
  return (value) => {
    const text = value instanceof Date ? value.toISOString() : value;
    const [, day = "", time = "00:00", seconds = ":00", fraction = "", offset] =
      /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d)(:[0-5]\d)?(?:\.(\d+))?(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ??
      refuse(text, "is not written like 2025-01-31 14:30:00 or 2025-01-31T14:30:00Z");
    if (/[1-9]/.test(fraction.slice(precision))) refuse(text, `has more digits of a second than the ${precision} of its type`);
    const digits = fraction.padEnd(precision, "0").slice(0, precision);
    const onClock = `${writeDate(first, last)(day)} ${time}${seconds}`;
    if (offset === undefined) return `${onClock}${digits && "."}${digits}`;
    const since1970 = Date.parse(onClock.replace(" ", "T") + offset) / 1000;
    if (!(since1970 >= 0)) refuse(text, "is before 1970; give it without an offset");
    return `${String(since1970).padStart(10, "0")}${digits && "."}${digits}`;
  };
}

/** A moment's text on the clock of a zone, which sorts as the moments do. */
function onClockOf(timeZone: string): (text: string) => string {
  return (text) => {
    const [whole = "", fraction = ""] = text.split(".");
    // Swedish writes times as ClickHouse does.
    const clock = /^\d+$/.test(whole) ? new Date(Number(whole) * 1000).toLocaleString("sv-SE", { timeZone }) : whole;
    return `${clock}.${fraction}`;
  };
}

/** A date with no time stands for its whole day. */
function isDays(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 0 && value.every(isDays);
  return typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value);
}

function writeLabel<T extends string>(...labels: T[]): Write<T> {
  return (value) => (labels.includes(value) ? value : refuse(value, `is not one of: ${labels.join(", ")}`));
}

function writeJson(value: Record<string, unknown>): string {
  return isObject(value) ? JSON.stringify(value) : refuse(value, "is not an object");
}

/** Adds a parameter's rules. `rank` turns a value's text into something that sorts as values do. */
function limited<T, R>(write: Write<T>, rank: (text: string) => R, rules: { min?: string; max?: string; oneOf?: string[] }): Write<T> {
  const { min, max, oneOf } = rules;
  return (value) => {
    const text = write(value);
    if (min !== undefined && rank(text) < rank(min)) refuse(value, `is below the least allowed value, ${min}`);
    if (max !== undefined && rank(text) > rank(max)) refuse(value, `is above the greatest allowed value, ${max}`);
    if (oneOf?.every((choice) => rank(choice) !== rank(text))) refuse(value, `is not one of: ${oneOf.join(", ")}`);
    return text;
  };
}

function quoted<T>(write: Write<T>): Write<T> {
  return (value) => `'${write(value).replace(/['\\]/g, "\\$&")}'`;
}

function writeNullable<T, N>(write: Write<T>, asNull: N): (value: T | null) => string | N {
  return (value) => (value === null ? asNull : write(value));
}

function writeArray<T>(write: Write<T>): Write<readonly T[]> {
  return (items) => (Array.isArray(items) ? `[${items.map((item: T) => write(item)).join(",")}]` : refuse(items, "is not an array"));
}

function writeTuple<T extends unknown[]>(...writes: { [K in keyof T]: Write<T[K]> }): Write<Readonly<T>> {
  return (items) => {
    if (items.length !== writes.length) refuse(items, `is not a list of ${writes.length} values`);
    return `(${writes.map((write, index) => write(items[index])).join(",")})`;
  };
}

function writeMap<T>(writeKey: Write<string>, write: Write<T>): Write<Record<string, T>> {
  return (map) => `{${Object.entries(map).map(([key, value]) => `${writeKey(key)}:${write(value)}`).join(",")}}`;
}
