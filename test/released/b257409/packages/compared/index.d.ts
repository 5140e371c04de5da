export function format(): Missing;
