import { type ReactNode, useState } from 'react';
import { Button, Tooltip, TooltipTrigger } from 'react-aria-components';
import { GLOSSARY } from './glossary';

const TERMS = new RegExp(
  String.raw`(?<![\w-])(?:${GLOSSARY.map(([pattern]) => `(${pattern})`).join('|')})(?![\w-])`,
  'g',
);

function Term({ meaning, children }: { meaning: string; children: string }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <TooltipTrigger delay={250} isOpen={isOpen} onOpenChange={setOpen}>
      <Button
        onPress={() => setOpen(true)}
        className="cursor-help underline decoration-wire decoration-dotted underline-offset-3 select-text"
      >
        {children}
      </Button>
      <Tooltip offset={6} className="floating max-w-72 px-3 py-2">
        {meaning}
      </Tooltip>
    </TooltipTrigger>
  );
}

/** Text in which the first use of each field term explains itself on hover, focus and touch. */
export function Prose({ children: text }: { children: string }) {
  const parts: ReactNode[] = [];
  const explained = new Set<string>();
  let done = 0;
  for (const { 0: term, index, ...groups } of text.matchAll(TERMS)) {
    const meaning = GLOSSARY.find((_, entry) => groups[entry + 1])?.[1];
    if (!meaning || explained.has(meaning)) continue;
    explained.add(meaning);
    parts.push(
      text.slice(done, index),
      <Term key={meaning} meaning={meaning}>
        {term}
      </Term>,
    );
    done = index + term.length;
  }
  return <>{[...parts, text.slice(done)]}</>;
}
