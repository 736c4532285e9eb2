import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";

// Generous, since a wait ends as soon as its condition holds.
const realWindow = { fileParallelism: false, testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  plugins: [react()],
  clearScreen: false,
  server: { port: 1420, strictPort: true },
  // The CSP refuses `data:` fonts, and the bundle is read from disk, so its size matters little.
  build: { assetsInlineLimit: 0, chunkSizeWarningLimit: 2000, reportCompressedSize: false },
  test: {
    projects: [
      { test: { name: "unit", include: ["src/**/*.test.ts"] } },
      { test: { name: "window", include: ["e2e/*.test.ts"], ...realWindow } },
      { test: { name: "bench", include: ["bench/window.ts"], ...realWindow, testTimeout: 900_000 } },
      { test: { name: "screenshot", include: ["e2e/screenshot.ts"], ...realWindow } },
    ],
  },
});
