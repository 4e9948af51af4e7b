import { useStore } from '../../store/state';
import type { Item } from './layout';

export const treeItemId = (id: string) => `item-${id}`;

/** What makes a node a member of the tree for a screen reader. */
export function useTreeItem({ id, level }: Item) {
  const isSelected = useStore(({ selected }) => selected === id);
  return { id: treeItemId(id), role: 'treeitem', 'aria-level': level, 'aria-selected': isSelected };
}
