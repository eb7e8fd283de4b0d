/** A result's file as GitHub names it, or undefined if it lies outside the repository. It may come from any system. */
export function repositoryPath(file: string): string | undefined {
  const parts = file.split(/[\\/]/).filter((part) => part !== '.');
  const isOutside = parts.some((part) => part === '' || part === '..') || /^[a-z]:/i.test(file);
  return isOutside || parts.length === 0 ? undefined : parts.join('/');
}
