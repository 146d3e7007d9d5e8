// The recipe of docs/install.md.
export default {
  optimizeDeps: { exclude: ["@quadrille/quadrille"] },
  build: {
    rollupOptions: {
      input: { index: "index.html", integrands: "integrands.js" },
      preserveEntrySignatures: "exports-only",
      output: { entryFileNames: "[name].js" },
    },
  },
};
