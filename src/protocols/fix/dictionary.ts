import { UserError } from '../../language/errors.js';
import { FIX_PASSWORD_TAGS } from '../../language/fix.js';
import { preview } from '../../language/preview.js';
import { isSensitiveName } from '../../language/sensitive.js';
import { didYouMean } from '../../language/suggest.js';
import { TAG_PATTERN } from './codec.js';
import { HEADER_TAGS, LENGTH_TAGS } from './tags.js';

/** The tags of a message or of a group's entry. The tag that counts a group has that group's. */
export type Layout = ReadonlyMap<number, Layout | undefined>;

/** What is known of tags. With no file read into it, only what a session needs. */
export class Dictionary {
  readonly names = new Map<number, string>();
  readonly tags = new Map<string, number>();
  readonly lengthTags = new Map(LENGTH_TAGS);
  readonly headerTags = new Set(HEADER_TAGS);
  /** By MsgType. Each is built when first needed: FIX 5.0 has thousands of tags in a message. */
  readonly layouts = new Map<string, () => Layout>();

  /** `key` is a tag or a name. */
  resolveTag(key: string): number {
    const tag = TAG_PATTERN.test(key) ? Number(key) : this.tags.get(key);
    if (tag !== undefined) return tag;
    const message =
      this.tags.size === 0
        ? `expected a tag such as 55, found ${preview(key)}; names need a "dictionary"`
        : `the dictionary has no field ${preview(key)}${didYouMean(key, this.tags.keys())}`;
    throw new UserError('unknown-key', message);
  }

  isPassword(tag: number): boolean {
    return FIX_PASSWORD_TAGS.includes(tag) || isSensitiveName(this.names.get(tag) ?? '');
  }
}
