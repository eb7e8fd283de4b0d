/** Integers beyond 2^53 are `bigint`, all other numbers are `number`. Bytes are a binary body. */
export type Value = null | boolean | number | bigint | string | Uint8Array | Value[] | ValueMap;
export interface ValueMap {
    [key: string]: Value;
}
export type Awaitable<T> = T | Promise<T>;
/** The texts of the nodes that an XPath found: a list that stands for its only item wherever one value is wanted. */
export declare class Matches extends Array<Value> {
    static get [Symbol.species](): ArrayConstructor;
}
export declare const single: (value: Value) => Value;
export declare const isBytes: (value: unknown) => value is Uint8Array;
export declare const isMap: (value: unknown) => value is ValueMap;
export declare const isNumber: (value: unknown) => value is number | bigint;
/** Never reads from a prototype. */
export declare const getOwn: <T>(map: Readonly<Record<string, T>>, key: string) => T | undefined;
/** Treats `__proto__` as a key like any other. */
export declare function setOwn<T>(map: Record<string, T>, key: string, value: T): void;
export declare const narrowInteger: (value: bigint) => number | bigint;
export declare function typeName(value: Value): string;
/** Deep equality, with no coercion between types. */
export declare function equal(a: Value, b: Value): boolean;
