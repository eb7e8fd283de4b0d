import { readTests } from './data.js';
import { byId, note } from './dom.js';
import { explore } from './explorer.js';
import { restoreTheme, switchTheme } from './theme.js';

// Set before the first paint, so that the page for readers without scripts never flashes by.
document.documentElement.classList.add('live');

addEventListener('DOMContentLoaded', async () => {
  restoreTheme();
  byId('theme').addEventListener('click', switchTheme);
  if (!byId('tests')) return;
  try {
    explore(await readTests());
    byId('loading').remove();
  } catch (error) {
    document.documentElement.classList.remove('live');
    for (const view of document.querySelectorAll('.view')) view.hidden = false;
    byId('plain').prepend(note(`The full report could not be shown: ${error.message}`));
  }
});
