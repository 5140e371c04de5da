export const id = Bun.noSuchThing();
