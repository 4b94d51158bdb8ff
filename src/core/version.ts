/** That of package.json, which a bundled app no longer has beside it. A test holds the two together. */
export const VERSION = '0.2.0';
