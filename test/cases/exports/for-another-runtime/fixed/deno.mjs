export const folder = () => Deno.cwd();
