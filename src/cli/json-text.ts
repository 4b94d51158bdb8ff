/** An array this long is written a part at a time. */
const PART = 1024;

const plainArrays = (_: string, part: unknown): unknown =>
  ArrayBuffer.isView(part) ? [...(part as Float64Array)] : part;

/** `JSON.stringify` in pieces, because a result may be longer than a string can be. Typed arrays are arrays. */
export function* jsonPieces(given: unknown): Generator<string> {
  const value = (given as { toJSON?(): unknown } | null)?.toJSON?.() ?? given;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = value as unknown[];
    yield '[';
    const isLong = items.length > PART;
    for (let k = 0; k < items.length; k += isLong ? PART : 1) {
      if (k > 0) yield ',';
      if (isLong) yield JSON.stringify(items.slice(k, k + PART), plainArrays).slice(1, -1);
      else yield* jsonPieces(items[k]);
    }
    yield ']';
  } else if (typeof value === 'object' && value !== null) {
    const entries = Object.entries(value).filter(([, part]) => part !== undefined && typeof part !== 'function');
    yield '{';
    for (const [k, [key, part]] of entries.entries()) {
      yield `${k > 0 ? ',' : ''}${JSON.stringify(key)}:`;
      yield* jsonPieces(part);
    }
    yield '}';
  } else yield JSON.stringify(value) ?? 'null';
}
