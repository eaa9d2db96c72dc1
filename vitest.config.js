import { defineConfig } from "vitest/config";

const onlyAHang = 900_000;

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: onlyAHang,
    hookTimeout: onlyAHang,
    isolate: false,
    maxWorkers: 2,
  },
});
