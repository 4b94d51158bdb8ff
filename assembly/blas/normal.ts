import { addProduct, at, bytes, laneSum, loadPair, storePair } from '../access';
import { stridedTiles } from './tile';

/**
 * out ← out + Aᵀ(A·X) for four rows of A and four columns of X. The rows come from memory for the first product
 * and from the cache for the second, which keeps the 4×4 image A·X in eight registers.
 *
 * a  4×n with rows lda apart, n ≥ 1;  x, out  n×4, packed row after row;  image  scratch for 16 elements
 */
export function addNormalProduct(n: i32, a: usize, lda: i32, x: usize, image: usize, out: usize): void {
  stridedTiles(1, n, 1, a, lda, 1, x, 4, 0, 0, image, 4);
  const t00 = v128.load(image),
    t01 = v128.load(image, 16),
    t10 = v128.load(image, 32),
    t11 = v128.load(image, 48),
    t20 = v128.load(image, 64),
    t21 = v128.load(image, 80),
    t30 = v128.load(image, 96),
    t31 = v128.load(image, 112);
  const down = bytes(lda);
  for (const end = at(a, n); a < end; a += 8, out += 32) {
    let entry = v128.load64_splat(a);
    let left = addProduct(v128.load(out), entry, t00);
    let right = addProduct(v128.load(out, 16), entry, t01);
    entry = v128.load64_splat(a + down);
    left = addProduct(left, entry, t10);
    right = addProduct(right, entry, t11);
    entry = v128.load64_splat(a + 2 * down);
    left = addProduct(left, entry, t20);
    right = addProduct(right, entry, t21);
    entry = v128.load64_splat(a + 3 * down);
    v128.store(out, addProduct(left, entry, t30));
    v128.store(out, addProduct(right, entry, t31), 16);
  }
}

/**
 * The same for two columns. Its vectors run along the rows of A, so that it fills as many registers.
 *
 * a  4×n with rows lda apart;  x, out  n×2, packed column after column
 */
export function addNormalPair(n: i32, a: usize, lda: i32, x: usize, out: usize): void {
  normalPair<f64>(n, a, bytes(lda), x, out);
}

/** `addNormalPair` for an A of 16-bit numbers, which is read for up to six bytes past each row. */
export function addWholeNormalPair(n: i32, a: usize, lda: i32, x: usize, out: usize): void {
  normalPair<i16>(n, a, 2 * (lda as usize), x, out);
}

/** The two whole numbers whose doubles would lie i bytes into a row. */
function widenPair(row: usize, i: usize): v128 {
  return f64x2.convert_low_i32x4_s(v128.load16x4_s(row + (i >> 2)));
}

function normalPair<T>(n: i32, a: usize, down: usize, x: usize, out: usize): void {
  const end = bytes(n);
  const a1 = a + down,
    a2 = a1 + down,
    a3 = a2 + down,
    x1 = x + end,
    out1 = out + end;
  let t00 = f64x2.splat(0),
    t01 = t00,
    t10 = t00,
    t11 = t00,
    t20 = t00,
    t21 = t00,
    t30 = t00,
    t31 = t00;
  for (let i: usize = 0; i < end; i += 16) {
    const left = loadPair(x, i, end),
      right = loadPair(x1, i, end);
    let entry = isFloat<T>() ? loadPair(a, i, end) : widenPair(a, i);
    t00 = addProduct(t00, entry, left);
    t01 = addProduct(t01, entry, right);
    entry = isFloat<T>() ? loadPair(a1, i, end) : widenPair(a1, i);
    t10 = addProduct(t10, entry, left);
    t11 = addProduct(t11, entry, right);
    entry = isFloat<T>() ? loadPair(a2, i, end) : widenPair(a2, i);
    t20 = addProduct(t20, entry, left);
    t21 = addProduct(t21, entry, right);
    entry = isFloat<T>() ? loadPair(a3, i, end) : widenPair(a3, i);
    t30 = addProduct(t30, entry, left);
    t31 = addProduct(t31, entry, right);
  }
  t00 = f64x2.splat(laneSum(t00));
  t01 = f64x2.splat(laneSum(t01));
  t10 = f64x2.splat(laneSum(t10));
  t11 = f64x2.splat(laneSum(t11));
  t20 = f64x2.splat(laneSum(t20));
  t21 = f64x2.splat(laneSum(t21));
  t30 = f64x2.splat(laneSum(t30));
  t31 = f64x2.splat(laneSum(t31));
  for (let i: usize = 0; i < end; i += 16) {
    const e0 = isFloat<T>() ? loadPair(a, i, end) : widenPair(a, i),
      e1 = isFloat<T>() ? loadPair(a1, i, end) : widenPair(a1, i),
      e2 = isFloat<T>() ? loadPair(a2, i, end) : widenPair(a2, i),
      e3 = isFloat<T>() ? loadPair(a3, i, end) : widenPair(a3, i);
    const left = addProduct(addProduct(loadPair(out, i, end), e0, t00), e1, t10);
    storePair(out, i, end, addProduct(addProduct(left, e2, t20), e3, t30));
    const right = addProduct(addProduct(loadPair(out1, i, end), e0, t01), e1, t11);
    storePair(out1, i, end, addProduct(addProduct(right, e2, t21), e3, t31));
  }
}
