/** Ends the translation of a statement. The message is shown to the user as the reason. */
export class Unsupported extends Error {}

/** Also ends the translation of the loop around the statement. */
export class UnsupportedInLoop extends Unsupported {}

export function unsupported(reason: string): never {
  throw new Unsupported(reason);
}
