// The recipe of docs/install.md.
export default {
  entry: {
    page: "./page.js",
    integrands: { import: "./integrands.js", library: { type: "module" } },
  },
  experiments: { outputModule: true },
  output: { module: true, filename: "[name].js" },
};
