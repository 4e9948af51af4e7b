import { hex } from '../../machine/address';
import type { Facts } from '../../machine/config-space';
import type { PciFunction } from '../../machine/pci-function';
import { loadVendors, type Vendor } from './id-table';

const lacksName = (fn: PciFunction) => !fn.name && fn.vendorId !== undefined && fn.deviceId !== undefined;
const lacksIds = (fn: PciFunction) => fn.name && fn.deviceId === undefined && !fn.possibleIds;

function nameOf(fn: PciFunction, vendors: Map<number, Vendor>): Facts {
  const vendor = vendors.get(fn.vendorId ?? -1);
  return { name: vendor && `${vendor.name} ${vendor.products().get(fn.deviceId ?? -1) ?? 'Device'}` };
}

/** Several vendors share a name, and so do several products, so a name can leave more than one pair of IDs possible. */
function idsOf(name: string, vendors: Vendor[]): Facts {
  const cutShort = name.endsWith('...');
  const text = (cutShort ? name.slice(0, -3) : name).toLowerCase();
  const makers = vendors.filter((vendor) => text.startsWith(`${vendor.name.toLowerCase()} `));
  const pairs = makers.flatMap((vendor) => {
    const product = text.slice(vendor.name.length + 1);
    const unnamed = /^(?:unknown )?device ([\da-f]{4})$/.exec(product)?.[1];
    if (unnamed) return [[vendor.id, Number.parseInt(unnamed, 16)] as const];
    const matches = (listed: string) => (cutShort ? listed.startsWith(product) : listed === product);
    return [...vendor.products()]
      .filter(([, listed]) => matches(listed.toLowerCase()))
      .map(([id]) => [vendor.id, id] as const);
  });
  const [only] = pairs;
  if (only && pairs.length === 1) return { vendorId: only[0], deviceId: only[1], idsFromName: true };
  if (only) return { possibleIds: pairs.map(([vendor, device]) => `${hex(vendor, 4)}:${hex(device, 4)}`) };
  return makers.length ? { possibleIds: makers.map((vendor) => `${hex(vendor.id, 4)}:*`) } : {};
}

/** Supplies missing names from the IDs, and missing IDs from the names. */
export async function identify(functions: PciFunction[]): Promise<PciFunction[]> {
  if (!functions.some((fn) => lacksName(fn) || lacksIds(fn))) return functions;
  const vendors = await loadVendors();
  const byId = new Map(vendors.map((vendor) => [vendor.id, vendor]));
  const byFirstWord = new Map<string, Vendor[]>();
  const firstWord = (name: string) => name.toLowerCase().split(' ', 1).join();
  for (const vendor of vendors)
    byFirstWord.set(firstWord(vendor.name), [...(byFirstWord.get(firstWord(vendor.name)) ?? []), vendor]);

  const lookedUp = new Map<string, Facts>();
  return functions.map((fn) => {
    if (lacksName(fn)) return { ...fn, ...nameOf(fn, byId) };
    if (!fn.name || !lacksIds(fn)) return fn;
    const ids = lookedUp.get(fn.name) ?? idsOf(fn.name, byFirstWord.get(firstWord(fn.name)) ?? []);
    lookedUp.set(fn.name, ids);
    return { ...fn, ...ids };
  });
}
