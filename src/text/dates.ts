/** Formats in the local zone, or in UTC for a wall-clock time that has no zone of its own. */
export function formatDate(date: Date, format: string, zone: 'local' | 'utc' = 'local'): string {
  const parts: Record<string, number> =
    zone === 'utc'
      ? {
          YYYY: date.getUTCFullYear(),
          MM: date.getUTCMonth() + 1,
          DD: date.getUTCDate(),
          HH: date.getUTCHours(),
          mm: date.getUTCMinutes(),
          ss: date.getUTCSeconds(),
        }
      : {
          YYYY: date.getFullYear(),
          MM: date.getMonth() + 1,
          DD: date.getDate(),
          HH: date.getHours(),
          mm: date.getMinutes(),
          ss: date.getSeconds(),
        };
  return format.replace(/YYYY|MM|DD|HH|mm|ss/g, (token) => String(parts[token]).padStart(token.length, '0'));
}

/** As `toISOString`, which first looks up the local zone, and takes a millisecond for that. */
export function isoTime(time: number): string {
  const date = new Date(time);
  return `${formatDate(date, 'YYYY-MM-DDTHH:mm:ss', 'utc')}.${String(date.getUTCMilliseconds()).padStart(3, '0')}Z`;
}

/** Reads `2024-05-31 18:30:00` or EXIF's `2024:05:31 18:30:00` as a wall-clock time, held as UTC. */
export function parseWallClock(text: string): Date | undefined {
  const found = /^(\d{4})[-:](\d\d)[-:](\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?)?/.exec(text);
  if (!found) return undefined;
  const [, year, month, day, time = '00:00', seconds = ':00'] = found;
  const date = new Date(`${year}-${month}-${day}T${time}${seconds}Z`);
  // Date turns February 30 into March.
  return date.getUTCDate() === Number(day) ? date : undefined;
}
