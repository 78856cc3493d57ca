// Builds everything into dist/. `node esbuild.js cli` builds only the named targets.
const esbuild = require("esbuild");
const { galleryModule, galleryName } = require("./scripts/gallery.js");

const gallery = {
  name: "gallery",
  setup(build) {
    build.onResolve({ filter: new RegExp(`^${galleryName}$`) }, ({ path }) => ({ path, namespace: "gallery" }));
    build.onLoad({ filter: /./, namespace: "gallery" }, () => ({ contents: galleryModule() }));
  },
};

const node = { bundle: true, platform: "node", target: "node20", plugins: [gallery], logLevel: "warning" };

const targets = {
  cli: { ...node, entryPoints: ["src/cli/main.ts"], outfile: "dist/cli.js", banner: { js: "#!/usr/bin/env node" } },
  library: { ...node, entryPoints: ["src/index.ts"], outfile: "dist/index.js" },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(targets);
Promise.all(names.map((name) => esbuild.build(targets[name]))).catch(() => process.exit(1));
