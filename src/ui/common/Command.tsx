import { CopyButton } from './Button';

/** Shell lines to copy. A long path breaks after a slash. */
export function Command({ text }: { text: string }) {
  const pieces = [...text.matchAll(/[^/]*\/|[^/]+/g)];
  return (
    <div className="flex items-start rounded-md bg-raised">
      <code className="min-w-0 flex-1 py-2 pl-2.5 text-xs whitespace-pre-wrap wrap-anywhere">
        {pieces.flatMap(({ 0: piece, index }) => [piece, <wbr key={index} />])}
      </code>
      <CopyButton text={text} />
    </div>
  );
}
