import { defineConfig } from 'vitest/config';
import { checkedModules } from './test/hardening/checked/build.js';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // The default leaves one core idle, which on two is half.
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/package/**', 'test/hardening/**'],
          isolate: false,
          setupFiles: ['test/support/setup.ts'],
        },
      },
      {
        extends: true,
        resolve: { alias: checkedModules },
        test: {
          name: 'checked',
          include: ['test/{linalg,graph,robust,completion,reduce,cluster,image,hardening}/**/*.test.ts'],
          // Slow, and test/hardening makes the same calls.
          exclude: ['test/cluster/methods.test.ts', 'test/image/photographs.test.ts', 'test/linalg/public/**'],
          isolate: false,
          setupFiles: ['test/support/setup.ts'],
          globalSetup: ['test/hardening/checked/build.ts'],
        },
      },
      {
        extends: true,
        test: { name: 'package', include: ['test/package/*.test.ts'], globalSetup: ['test/package/install.ts'] },
      },
    ],
  },
});
