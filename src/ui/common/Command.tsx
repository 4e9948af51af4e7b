import { CopyButton } from './Button';

/** Shell lines to copy. A long path breaks after a slash. */
export function Command({ text }: { text: string }) {
  const pieces = text.split(/(?<=\/)/);
  return (
    <div className="flex items-start rounded-md bg-raised">
      <code className="min-w-0 flex-1 py-2 pl-2.5 text-xs whitespace-pre-wrap wrap-anywhere">
        {pieces.flatMap((piece, index) => [piece, <wbr key={pieces.slice(0, index + 1).join('').length} />])}
      </code>
      <CopyButton text={text} />
    </div>
  );
}
