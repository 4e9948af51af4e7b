import { Search as SearchIcon } from 'lucide-react';
import { useMemo, useState } from 'react';
import { ComboBox, Input, ListBox, ListBoxItem, Popover } from 'react-aria-components';
import { search } from '../../explain/search';
import { short } from '../../machine/address';
import { fullName } from '../../machine/naming';
import { currentKernel } from '../../store/derived';
import { select, setState, useStore } from '../../store/state';
import { SEARCH_ID } from '../keys';

const MOST_SHOWN = 40;

export function Search() {
  const kernel = useStore(currentKernel);
  const [query, setQuery] = useState('');
  const found = useMemo(() => search(kernel, query), [kernel, query]);
  function choose(address: string) {
    // A filter must not hide what was asked for.
    setState({ filter: [] });
    select(address);
    setQuery('');
    (document.activeElement as HTMLElement | null)?.blur();
    document.querySelector<HTMLElement>('[role=tree]')?.focus();
  }
  return (
    <ComboBox
      aria-label="Search"
      allowsEmptyCollection={query !== ''}
      allowsCustomValue
      items={found.slice(0, MOST_SHOWN)}
      inputValue={query}
      onInputChange={setQuery}
      value={null}
      onChange={(key) => key && choose(String(key))}
      className="relative max-w-72 min-w-28 flex-1 max-md:max-w-none presenting:hidden"
    >
      <SearchIcon aria-hidden className="pointer-events-none absolute top-2 left-2 text-muted" />
      <Input
        id={SEARCH_ID}
        placeholder="Search"
        title="Address, name, ID or driver"
        className="field w-full pl-7"
        onKeyDown={({ key, currentTarget }) =>
          key === 'Enter' &&
          !currentTarget.getAttribute('aria-activedescendant') &&
          found[0] &&
          choose(found[0].address)
        }
      />
      <Popover placement="bottom start" className="floating flex w-[30rem] max-w-[94vw] flex-col">
        <ListBox<(typeof found)[number]>
          className="max-h-96 min-h-0 overflow-y-auto p-1"
          renderEmptyState={() => <p className="p-2 text-muted">No address, name, ID or driver matches.</p>}
        >
          {({ address, facts, driver }) => (
            <ListBoxItem
              id={address}
              textValue={address}
              className="flex cursor-pointer gap-2 rounded px-2 py-1.5 data-focused:bg-accent-soft"
            >
              <code>{short(address)}</code>
              <span className="min-w-0 flex-1 wrap-anywhere">{fullName(facts)}</span>
              <span className="text-muted">{driver}</span>
            </ListBoxItem>
          )}
        </ListBox>
        {found.length > MOST_SHOWN && (
          <p className="border-t px-3 py-1.5 text-muted">And {found.length - MOST_SHOWN} more. Type on to narrow it.</p>
        )}
      </Popover>
    </ComboBox>
  );
}
