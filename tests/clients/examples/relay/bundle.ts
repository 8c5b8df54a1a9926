// Builds the example for a browser. Relay's Babel plugin swaps each `graphql` tag for its compiled form.
import { fileURLToPath } from "node:url";
import { transformFileAsync } from "@babel/core";
import { build, type Plugin } from "esbuild";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const relay: Plugin = {
  name: "relay",
  setup({ onLoad }) {
    onLoad({ filter: /\.tsx$/ }, async ({ path }) => {
      const result = await transformFileAsync(path, {
        parserOpts: { plugins: ["typescript", "jsx"] },
        plugins: [["relay", { artifactDirectory: here("generated"), eagerEsModules: true }]],
      });
      return { contents: result?.code ?? "", loader: "tsx" };
    });
  },
};

/** A script that defines `example.show`. */
export async function bundle(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [here("main.tsx")],
    bundle: true,
    define: { global: "globalThis" },
    globalName: "example",
    jsx: "automatic",
    plugins: [relay],
    write: false,
  });
  return outputFiles.map((file) => file.text).join("");
}
