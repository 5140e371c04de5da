export function format(): Missing;
export function parse(): number;
