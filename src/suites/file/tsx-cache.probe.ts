// Usage: node --require tsx/cjs tsx-cache.cjs <test files...>
//
// Has tsx transform CommonJS files without running them. It keeps the results in its cache, so no test has to start esbuild.
import Module from "node:module";
import path from "node:path";

for (const file of process.argv.slice(2).map((each) => path.resolve(each))) {
  const unrun = Object.assign(new Module(file), { filename: file, _compile() {} });
  try {
    require.extensions[".ts"]?.(unrun, file);
  } catch {
    // The test itself shows the error.
  }
}
// tsx writes its cache in the background, which keeps this process alive until it has.
