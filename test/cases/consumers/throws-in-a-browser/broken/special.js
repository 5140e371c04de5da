export const id = global.location;
