// npm run package: the extension as a .vsix in the root.
import { installPackages, main, node, vsix } from "./project.mjs";

await main(() => {
  installPackages();
  node("esbuild.js");
  const options = ["--no-dependencies", "--allow-missing-repository", "--no-rewrite-relative-links"];
  node("node_modules/@vscode/vsce/vsce", ["package", ...options, "--out", vsix]);
});
