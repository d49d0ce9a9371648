import js from "@eslint/js";

const names = (text) => Object.fromEntries(text.split(" ").map((name) => [name, "readonly"]));

export default [
  js.configs.recommended,
  {
    rules: {
      curly: "error",
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      // Text from the air stays text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  // tsc knows the browser's names, and checks them.
  { files: ["site/**"], rules: { "no-undef": "off" } },
  {
    files: ["tests/**"],
    languageOptions: {
      globals: {
        ...names("Buffer URL WebAssembly console performance process"),
        ...names(
          "AudioData ClipboardEvent DataTransfer DragEvent File MutationObserver ReadableStream TransformStream",
        ),
        ...names("DOMException Event HTMLMediaElement IDBObjectStore PerformanceObserver"),
        ...names(
          "MessagePort createImageBitmap innerHeight self navigator scrollY setInterval window",
        ),
        ...names("addEventListener document fetch requestAnimationFrame setTimeout"),
      },
    },
  },
];
