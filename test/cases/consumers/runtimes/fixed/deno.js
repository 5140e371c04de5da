export const id = Deno.env.get("HOME");
