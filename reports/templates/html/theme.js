const THEME_KEY = 'pipeproof-theme';

export function restoreTheme() {
  try {
    document.documentElement.style.colorScheme = localStorage.getItem(THEME_KEY) ?? '';
  } catch {
    // A sandboxed page has no storage, and follows the system.
  }
}

export function switchTheme() {
  const { style } = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (style.colorScheme || system) === 'dark' ? 'light' : 'dark';
  // Switching back to the system's theme means following the system again.
  style.colorScheme = next === system ? '' : next;
  try {
    localStorage.setItem(THEME_KEY, style.colorScheme);
  } catch {
    // The choice then lasts until the page is closed.
  }
}
