import hex from '../../build/wasm/hex.js';

/** The binary travels inside the JavaScript, so that no bundler or server has to find a file. */
export function embeddedBinary(): Uint8Array<ArrayBuffer> {
  if (globalThis.Buffer) return globalThis.Buffer.from(hex, 'hex');
  // The codes of a to f end in 1 to 6, and have bit 6 set.
  const digit = (at: number): number => (hex.charCodeAt(at) & 15) + 9 * (hex.charCodeAt(at) >> 6);
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  return bytes;
}

export function loadModule(): WebAssembly.Module {
  return new WebAssembly.Module(embeddedBinary());
}
