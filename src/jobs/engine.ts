import type * as pictures from '../image/index.js';
import type * as library from '../index.js';

type Library = typeof library & typeof pictures;
export type LibraryCall = {
  [Name in keyof Library]: Library[Name] extends (...args: never) => unknown ? Name : never;
}[keyof Library];

/** The functions that a job calls: the library's own, or a pool's. */
export type EngineOf<Name extends LibraryCall> = {
  [Called in Name]: (
    ...args: Required<Parameters<Library[Called]>>
  ) => ReturnType<Library[Called]> | Promise<ReturnType<Library[Called]>>;
};
