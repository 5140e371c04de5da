/** A tarball's files, as a check reads them, with no tarball. */
export function readablePackage(files, fields = {}) {
  const sizes = new Map(Object.entries(files).map(([file, text]) => [file, text.length]));
  return {
    manifest: { name: "sample-pkg", version: "1.0.0", ...fields },
    integrity: JSON.stringify([files, fields]),
    files: Object.keys(files),
    sizes,
    siblings: [],
    read: async (wanted) =>
      new Map(
        Object.entries(files).flatMap(([file, text]) => (wanted(file, text.length) ? [[file, Buffer.from(text)]] : [])),
      ),
  };
}
