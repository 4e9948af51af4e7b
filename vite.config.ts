import tailwindcss from '@tailwindcss/vite';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';

// `vite build` writes the site; `vite build --ssr` writes the command line with its libraries bundled in.
export default defineConfig(({ isSsrBuild }) =>
  isSsrBuild
    ? {
        publicDir: false,
        ssr: { noExternal: true },
        build: { outDir: 'build', target: 'node20', rolldownOptions: { input: { cli: 'src/cli/main.ts' } } },
      }
    : {
        base: './',
        plugins: [react(), tailwindcss()],
        worker: { format: 'es' },
        build: { chunkSizeWarningLimit: 1200 },
        test: { include: ['src/**/*.test.ts'], testTimeout: 60_000 },
      },
);
