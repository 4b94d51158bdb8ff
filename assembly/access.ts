// Element addressing and lane helpers. All are small enough that the optimiser inlines them.
// The assertions are compiled into the checked build alone.

export const EPSILON: f64 = f64.EPSILON;

/** Each half of a guard word, as in test/hardening/checked/allocator.ts. */
const GUARD: u32 = 0xfff6_6a6a;

/** Traps on a null or misaligned pointer, and on an element just outside its block. */
function assertElement(address: usize, width: usize): void {
  assert(address >= __heap_base && (address & (width - 1)) === 0);
  assert(load<u32>(address + width - 4) !== GUARD || load<u32>(address) !== GUARD);
}

/** The length of n elements in bytes. */
export function bytes(n: i32): usize {
  return (n as usize) << 3;
}

/** The address of element i. */
export function at(p: usize, i: i32): usize {
  return p + ((i as usize) << 3);
}

export function get(p: usize, i: i32): f64 {
  if (!ASC_NO_ASSERT) assertElement(at(p, i), 8);
  return load<f64>(at(p, i));
}

export function set(p: usize, i: i32, value: f64): void {
  if (!ASC_NO_ASSERT) assertElement(at(p, i), 8);
  store<f64>(at(p, i), value);
}

export function addTo(p: usize, i: i32, amount: f64): void {
  set(p, i, get(p, i) + amount);
}

export function getIndex(p: usize, i: i32): i32 {
  if (!ASC_NO_ASSERT) assertElement(p + ((i as usize) << 2), 4);
  return load<i32>(p + ((i as usize) << 2));
}

export function setIndex(p: usize, i: i32, value: i32): void {
  if (!ASC_NO_ASSERT) assertElement(p + ((i as usize) << 2), 4);
  store<i32>(p + ((i as usize) << 2), value);
}

/** acc + x·y, rounded twice: plain SIMD128 has no fused form. */
export function addProduct(acc: v128, x: v128, y: v128): v128 {
  return f64x2.add(acc, f64x2.mul(x, y));
}

export function subtractProduct(acc: v128, x: v128, y: v128): v128 {
  return f64x2.sub(acc, f64x2.mul(x, y));
}

export function laneSum(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}

export function laneMax(x: v128): f64 {
  return max(f64x2.extract_lane(x, 0), f64x2.extract_lane(x, 1));
}

/** x limited to ±bound. NaN passes through. */
export function clipLanes(x: v128, bound: v128): v128 {
  return f64x2.pmin(f64x2.pmax(x, f64x2.neg(bound)), bound);
}

/** x with its NaN lanes, which mark missing cells, set to 0. */
export function knownLanes(x: v128): v128 {
  return v128.and(x, f64x2.eq(x, x));
}

/**
 * The two elements at byte offset i of a run that is `end` bytes long; past the end, 0.
 * With `storePair`, a pass is written once, with no scalar copy of it for an odd last element.
 * In a loop on `i < end` the build hoists the test: see scripts/peel-loops.ts.
 */
export function loadPair(p: usize, i: usize, end: usize): v128 {
  return i + 8 < end ? v128.load(p + i) : v128.load64_zero(p + i);
}

export function storePair(p: usize, i: usize, end: usize, value: v128): void {
  if (i + 8 < end) v128.store(p + i, value);
  else v128.store64_lane(p + i, value, 0);
}
