const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** The checksum of zlib, which `app` cannot import. Neither SQLite nor JSON notices a changed number. */
export function crc32Of(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}

function sortedMembers(key: string, value: unknown): unknown {
  if (key === 'base64') return undefined;
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The same text for the same content, however it was laid out. A sweep is represented by its own checksum. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, sortedMembers).normalize();
}

export function checksumOf(content: unknown): number {
  return crc32Of(new TextEncoder().encode(canonical(content)));
}
