// The codecs that run on every runtime without an asynchronous start all fail on some ordinary files, such as a
// progressive one with restart markers. Hence this one.

import { concatenate, hasSignature, viewOf } from '../../bytes.js';
import { damaged, guarded, invalidFile } from '../../failure.js';
import { type Limit, requireBytes } from '../../limits.js';
import { upright } from '../orientation.js';
import type { Pixels } from '../pixels.js';
import { BitReader, Codes, nextMarker } from './bits.js';
import { Marker, PROFILE_SIGNATURE, WHAT, ZIGZAG } from './format.js';
import { toRgba } from './samples.js';
import { type Frame, Scan, type ScanHeader } from './scan.js';

/** A coefficient and a sample; and the pixels, before and after they are turned. */
const [BYTES_PER_SAMPLE, BYTES_PER_PIXEL] = [3, 8];
/** The markers up to this one begin frames of other kinds: lossless, hierarchical, or with arithmetic coding. */
const LAST_FRAME = 0xcf;

interface Segment {
  marker: number;
  body: Uint8Array;
}

/** The tables in force. Huffman tables are by their class times 16, plus their number. */
interface Tables {
  codes: Codes[];
  steps: Uint16Array[];
}

export function decodeJpeg(bytes: Uint8Array, limit: Limit): Pixels {
  return guarded(WHAT, () => {
    const { frame, others } = readSegments(bytes, limit);
    const after = (marker: Marker, signature: string): Uint8Array[] =>
      others
        .filter((segment) => segment.marker === marker && hasSignature(segment.body, signature))
        .map(({ body }) => body.subarray(signature.length));
    const isLuma = storesLuma(frame, after(Marker.Jfif, 'JFIF').length > 0, after(Marker.Adobe, 'Adobe')[0]?.[6]);
    const pieces = after(Marker.Profile, PROFILE_SIGNATURE).sort((a, b) => a[0] - b[0]);
    const isWhole =
      pieces.length > 0 && pieces.every(([number, count], k) => number === k + 1 && count === pieces.length);
    const profile = isWhole ? concatenate(pieces.map((piece) => piece.subarray(2))) : undefined;
    const { width, height } = frame;
    return upright(
      { width, height, data: toRgba(frame, isLuma), profile },
      after(Marker.Exif, 'Exif\0')[0]?.subarray(1),
    );
  });
}

/** As libjpeg decides it: by the JFIF segment, then by Adobe's, then by the components' names. */
function storesLuma({ components }: Frame, isJfif: boolean, adobeTransform?: number): boolean {
  if (components.length !== 3) return components.length === 4 && adobeTransform === 2;
  if (isJfif || adobeTransform !== undefined) return isJfif || adobeTransform !== 0;
  return String.fromCharCode(...components.map(({ id }) => id)) !== 'RGB';
}

/** Gives the frame with its coefficients, and the segments that are about something else. */
function readSegments(bytes: Uint8Array, limit: Limit): { frame: Frame; others: Segment[] } {
  const tables: Tables = { codes: [], steps: [] };
  const others: Segment[] = [];
  let frame: Frame | undefined;
  let restartInterval = 0;
  let at = nextMarker(bytes, 2);
  for (; at < bytes.length && bytes[at + 1] !== Marker.End; at = nextMarker(bytes, at)) {
    const marker = bytes[at + 1];
    at += 2;
    if (marker >= Marker.FirstRestart && marker <= Marker.LastRestart) continue;
    const length = viewOf(bytes).getUint16(at);
    const body = bytes.subarray(at + 2, at + length);
    at += length;

    if (marker === Marker.Huffman) readCodes(body, tables);
    else if (marker === Marker.Quantization) readSteps(body, tables);
    else if (marker === Marker.RestartInterval) restartInterval = viewOf(body).getUint16(0);
    else if (marker >= Marker.Baseline && marker <= LAST_FRAME) frame ??= readFrame({ marker, body }, limit);
    else if (marker === Marker.Scan && frame) {
      const bits = new BitReader(bytes, at);
      new Scan(bits, readScanHeader(body, frame, tables)).read(frame, restartInterval);
      at = bits.at;
    } else others.push({ marker, body });
  }
  // Only its end marker shows that a progressive file has had its last scan.
  if (!frame?.components.every(({ steps }) => steps) || (frame.isProgressive && at >= bytes.length))
    throw damaged(WHAT, 'it has too few pixels');
  return { frame, others };
}

function readFrame({ marker, body }: Segment, limit: Limit): Frame {
  if (marker > Marker.Progressive || body[0] !== 8)
    throw invalidFile('The JPEG is not an 8-bit baseline or progressive one. Convert it to PNG.');
  const [height, width] = [1, 3].map((offset) => viewOf(body).getUint16(offset));
  if (width * height === 0) throw damaged(WHAT, 'it has no pixels');
  const listed = Array.from({ length: body[5] }, (_, c) => {
    const [id, sampling, table] = body.subarray(6 + 3 * c);
    return { id, across: sampling >> 4, down: sampling & 15, table };
  });
  if (![1, 3, 4].includes(listed.length) || listed.some(({ across, down }) => across * down === 0))
    throw damaged(WHAT, 'its header cannot be read');

  const [widest, tallest] = [Math.max(...listed.map((c) => c.across)), Math.max(...listed.map((c) => c.down))];
  const [unitsAcross, unitsDown] = [Math.ceil(width / (8 * widest)), Math.ceil(height / (8 * tallest))];
  const samples = listed.map(({ across, down }) => 64 * across * down * unitsAcross * unitsDown);
  const needed = samples.reduce((sum, count) => sum + BYTES_PER_SAMPLE * count, BYTES_PER_PIXEL * width * height);
  requireBytes(needed, `Decoding a ${width} × ${height} image`, limit);
  const components = listed.map((component, c) => ({
    ...component,
    width: Math.ceil((width * component.across) / widest),
    height: Math.ceil((height * component.down) / tallest),
    pitch: unitsAcross * component.across,
    coefficients: new Int16Array(samples[c]),
  }));
  return { width, height, isProgressive: marker === Marker.Progressive, unitsAcross, unitsDown, components };
}

function readCodes(body: Uint8Array, { codes }: Tables): void {
  for (let at = 0; at + 17 <= body.length; ) {
    const counts = body.subarray(at + 1, at + 17);
    const end = counts.reduce((sum, count) => sum + count, at + 17);
    if (end > body.length) throw damaged(WHAT, 'a table cannot be read');
    codes[body[at]] = new Codes({ counts, symbols: body.subarray(at + 17, end) });
    at = end;
  }
}

function readSteps(body: Uint8Array, { steps }: Tables): void {
  for (let at = 0, view = viewOf(body); at < body.length; ) {
    const [isWide, table] = [body[at] > 15, new Uint16Array(64)];
    steps[body[at++] & 15] = table;
    for (let k = 0; k < 64; k++, at += isWide ? 2 : 1)
      table[ZIGZAG[k]] = isWide ? view.getUint16(at) : view.getUint8(at);
  }
}

function readScanHeader(body: Uint8Array, { components, isProgressive }: Frame, { codes, steps }: Tables): ScanHeader {
  const [from, to, bits] = isProgressive ? body.subarray(1 + 2 * body[0]) : [0, 63, 0];
  const isRefinement = bits > 15;
  if (!(body[0] > 0 && from <= to && to < 64) || (isProgressive && from === 0 && to > 0))
    throw damaged(WHAT, 'a header cannot be read');
  const unseen = new Set(components);
  const parts = Array.from({ length: body[0] }, (_, k) => {
    const [id, numbers] = body.subarray(1 + 2 * k);
    // Some writers give all the components one name.
    const component = [...unseen].find((other) => other.id === id);
    const [dc, ac] = [codes[numbers >> 4], codes[16 + (numbers & 15)]];
    if (!component || !steps[component.table] || (from === 0 && !isRefinement && !dc) || (to > 0 && !ac))
      throw damaged(WHAT, 'a table is missing');
    unseen.delete(component);
    component.steps ??= steps[component.table];
    return { component, dc, ac, previous: 0 };
  });
  return { parts, from, to, isRefinement, shift: bits & 15 };
}
