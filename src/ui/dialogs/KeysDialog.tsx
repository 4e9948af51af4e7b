import { SHORTCUTS } from '../keys';

const IN_PLACE = [
  { label: 'Arrows', does: 'In the tree: move the selection' },
  { label: '→, Enter, ↑ ↓, Enter', does: 'On a method: reach its grip, lift it, move it, drop it' },
  { label: 'Ctrl+V', does: 'Open a pasted dump or error line' },
];

export const KeysDialog = () => (
  <dl className="grid grid-cols-[auto_1fr] items-baseline gap-x-4 gap-y-1.5">
    {[...SHORTCUTS, ...IN_PLACE].map(({ label, does }) => (
      <div key={label} className="contents">
        <dt className="text-right">
          <kbd className="rounded border bg-raised px-1.5 py-0.5 font-sans text-xs">{label}</kbd>
        </dt>
        <dd>{does}</dd>
      </div>
    ))}
  </dl>
);
