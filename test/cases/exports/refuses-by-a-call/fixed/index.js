export function refuse() {}
export function register() {}
