export const id = Bun.version;
