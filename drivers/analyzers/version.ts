/** False for a version without numbers, such as a developer's build. */
export function isOlderThan(version: string, wanted: string): boolean {
  const numbered = /\d+(\.\d+)+/.exec(version)?.[0];
  return numbered !== undefined && `${numbered}.0`.localeCompare(wanted, 'en', { numeric: true }) < 0;
}
