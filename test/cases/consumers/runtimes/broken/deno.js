export const id = Deno.noSuchThing();
