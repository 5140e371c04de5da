import ipaddr from "ipaddr.js";

/** False for loopback, private, link-local, CGNAT, multicast and reserved ranges, and for IPv4 ones inside IPv6. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  if (parsed.kind() === "ipv4") return parsed.range() === "unicast";
  const bytes = parsed.toByteArray();
  // On a network with NAT64, every IPv4 host has such an address.
  if (parsed.match(ipaddr.parseCIDR("64:ff9b::/96"))) return isPublicAddress(bytes.slice(12).join("."));
  return parsed.range() === "unicast" && parsed.match(ipaddr.parseCIDR("2000::/3"));
}
