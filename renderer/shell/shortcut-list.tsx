import type { JSX } from 'preact';
import { Dialog } from '../controls/index.ts';
import { activeShortcuts } from '../controls/shortcuts.ts';

const KEY_NAMES: Record<string, string> = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
  Escape: 'Esc',
  PageDown: 'Page Down',
  PageUp: 'Page Up',
};

export function ShortcutList({ onClose }: { onClose(): void }): JSX.Element {
  const keysByEffect = new Map<string, Set<string>>();
  for (const { key, does } of activeShortcuts()) keysByEffect.set(does, (keysByEffect.get(does) ?? new Set()).add(key));
  return (
    <Dialog title="Keys on this screen" wide onClose={onClose}>
      <dl class="shortcut-list">
        {[...keysByEffect].map(([does, keys]) => (
          <div key={does}>
            <dt>{does}</dt>
            <dd>
              {[...keys].map((key) => (
                <kbd key={key}>{KEY_NAMES[key] ?? key.replace(/\b[a-z]$/, (letter) => letter.toUpperCase())}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
