/** The FIX fields that hold a password: RawData, Password, NewPassword and the encrypted two. */
export const FIX_PASSWORD_TAGS: readonly number[] = [96, 554, 925, 1402, 1404];

/** As in `20240131-09:30:00.000`. */
export function formatFixTime(date: Date): string {
  return date.toISOString().replace(/[-Z]/g, '').replace('T', '-');
}
