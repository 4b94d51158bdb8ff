// A word is 32 bits of one line: a single, or two neighbouring 16-bit numbers. Packed, the two types look alike.

/** The number of words that k elements fill. */
export function wordsIn<T>(k: i32): i32 {
  return sizeof<T>() === 4 ? k : (k + 1) >> 1;
}

export function element<T>(p: usize, i: i32): usize {
  return p + (i as usize) * sizeof<T>();
}

/**
 * Packs `lines` lines of k elements into slivers of `group` lines, 4 or 8, interleaved word by word.
 * The last sliver, and the last word of an odd line, are padded with zeros.
 *
 * source  element p of line i at source[i·lineStride + p·step]; one of the two strides is 1
 */
export function packWords<T>(
  lines: i32,
  k: i32,
  source: usize,
  lineStride: i32,
  step: i32,
  group: i32,
  packed: usize,
): void {
  const words = wordsIn<T>(k);
  const pitch = 4 * group;
  const whole = lines & ~3;
  // Vectors take four lines and sixteen bytes of each at a time.
  const bulk = k & (sizeof<T>() === 4 ? ~3 : ~7);
  if (step === 1) {
    for (let i = 0; i < whole; i += 4) {
      packAlong(
        wordsIn<T>(bulk),
        element<T>(source, i * lineStride),
        element<T>(0, lineStride),
        place(packed, i, group, words),
        pitch,
      );
    }
  } else {
    // Eight words of every line at a time: few enough runs of the source for the prefetcher to follow.
    for (let w = 0; w < wordsIn<T>(bulk); w += 8) {
      const count = min(8, wordsIn<T>(bulk) - w);
      const from = source + 4 * (w as usize) * (step as usize);
      for (let i = 0; i < whole; i += 4) {
        inline.always(
          packAcross<T>(
            count,
            element<T>(from, i),
            element<T>(0, step),
            place(packed, i, group, words) + w * pitch,
            pitch,
          ),
        );
      }
    }
  }

  const perWord = 4 / (sizeof<T>() as i32);
  for (let i = bulk === k ? whole : 0; i < ((lines + group - 1) & -group); i++) {
    const to = place(packed, i, group, words);
    for (let p = i < whole ? bulk : 0; p < words * perWord; p++) {
      const value = i < lines && p < k ? load<T>(element<T>(source, i * lineStride + p * step)) : (0 as T);
      store<T>(element<T>(to + (p / perWord) * pitch, p % perWord), value);
    }
  }
}

/** Where the first word of line i goes. */
function place(packed: usize, i: i32, group: i32, words: i32): usize {
  return packed + 4 * ((i & -group) * words + (i & (group - 1)));
}

/** Four contiguous lines, `next` bytes apart, by 4×4 transposes. */
function packAlong(words: i32, source: usize, next: usize, packed: usize, pitch: usize): void {
  for (; words > 0; words -= 4, source += 16, packed += 4 * pitch) {
    const a = v128.load(source);
    const b = v128.load(source + next);
    const c = v128.load(source + 2 * next);
    const d = v128.load(source + 3 * next);
    const ab01 = v128.shuffle<i32>(a, b, 0, 4, 1, 5);
    const ab23 = v128.shuffle<i32>(a, b, 2, 6, 3, 7);
    const cd01 = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
    const cd23 = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
    v128.store(packed, v128.shuffle<i64>(ab01, cd01, 0, 2));
    v128.store(packed + pitch, v128.shuffle<i64>(ab01, cd01, 1, 3));
    v128.store(packed + 2 * pitch, v128.shuffle<i64>(ab23, cd23, 0, 2));
    v128.store(packed + 3 * pitch, v128.shuffle<i64>(ab23, cd23, 1, 3));
  }
}

/** Four lines that lie side by side, whose successive elements are `next` bytes apart. */
function packAcross<T>(words: i32, source: usize, next: usize, packed: usize, pitch: usize): void {
  for (; words > 0; words--, packed += pitch) {
    if (sizeof<T>() === 4) {
      v128.store(packed, v128.load(source));
      source += next;
    } else {
      v128.store(
        packed,
        v128.shuffle<i16>(v128.load64_zero(source), v128.load64_zero(source + next), 0, 8, 1, 9, 2, 10, 3, 11),
      );
      source += 2 * next;
    }
  }
}
