export const figure = (amount) => amount.toLocaleString('en');

export const plural = (amount, noun) => `${figure(amount)} ${noun}${amount === 1 ? '' : 's'}`;

/** Finer than in the other reports, because steps on one machine often differ by less than a millisecond. */
export function timeText(milliseconds) {
  if (milliseconds >= 999.5) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${Number(milliseconds.toFixed(milliseconds < 10 ? 1 : 0))} ms`;
}

export function sizeText(bytes) {
  if (bytes < 1000) return plural(bytes, 'byte');
  return bytes < 999_950 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export const placeText = ({ file, line, column }) => `${file}:${line}:${column}`;
