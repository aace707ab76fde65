import { defineConfig } from 'vitest/config';
import { workerSource } from './scripts/bundle.mjs';

const WORKER = 'gmap:worker-source';

export default defineConfig({
  plugins: [
    {
      name: 'embed-worker',
      resolveId: (id) => (id === WORKER ? `\0${WORKER}` : undefined),
      load: async (id) =>
        id === `\0${WORKER}` ? `export default ${JSON.stringify(await workerSource())};` : undefined,
    },
  ],
  // No test measures time. The limit only ends one that hangs.
  test: { include: ['test/**/*.test.js'], testTimeout: 600_000, hookTimeout: 60_000, maxWorkers: '100%' },
});
