// npm run build: the bundles and the library's type declarations, into dist/.
import { installPackages, main, node } from "./project.mjs";

await main(() => {
  installPackages();
  node("esbuild.js");
  node("node_modules/typescript/bin/tsc", ["-p", "scripts/tsconfig.types.json"]);
});
