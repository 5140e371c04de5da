export const id = 2;
