export function refuse() {
  throw new Error("This flag is not for servers.");
}
export function register() {
  return settings.name;
}
