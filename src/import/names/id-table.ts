export interface Vendor {
  id: number;
  name: string;
  products(): Map<number, string>;
}

let loading: Promise<Vendor[]> | undefined;

function parse(table: string): Vendor[] {
  return [...table.matchAll(/^([\da-f]{4}) (.*)((?:\n\t.*)*)/gm)].map(([, id = '', name = '', rows = '']) => {
    let products: Map<number, string> | undefined;
    const readRows = () =>
      new Map(
        rows
          .split('\n\t')
          .slice(1)
          .map((row) => [Number.parseInt(row.slice(0, 4), 16), row.slice(5)]),
      );
    return { id: Number.parseInt(id, 16), name, products: () => (products ??= readRows()) };
  });
}

/** The table is large, so it loads only for input that lacks names or IDs. */
export const loadVendors = (): Promise<Vendor[]> =>
  (loading ??= import('./pci-ids.txt?raw').then((file) => parse(file.default)));
