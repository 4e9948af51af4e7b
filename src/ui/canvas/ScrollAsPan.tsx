import { type ReactNode, useLayoutEffect, useRef } from 'react';

const SLACK = 100_000;

/**
 * Find-in-page, screen readers and browser automation reach an element by scrolling to it, which React Flow undoes.
 * This gives them room to scroll, and turns each scroll into a pan.
 */
export function ScrollAsPan({
  onScroll,
  children,
}: {
  onScroll(right: number, down: number): void;
  children: ReactNode;
}) {
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void scroller.current?.scrollTo(SLACK, SLACK), []);
  return (
    <div
      ref={scroller}
      className="absolute inset-0 overflow-hidden [overflow-anchor:none]"
      onScroll={({ currentTarget: element }) => {
        const [right, down] = [element.scrollLeft - SLACK, element.scrollTop - SLACK];
        if (Math.abs(right) < 1 && Math.abs(down) < 1) return;
        element.scrollTo(SLACK, SLACK);
        onScroll(right, down);
      }}
    >
      <div className="absolute size-px" style={{ left: 2 * SLACK, top: 2 * SLACK }} />
      <div className="absolute size-full" style={{ left: SLACK, top: SLACK }}>
        {children}
      </div>
    </div>
  );
}
