/** What can be fetched. A product is one file for a day, from the first archive that has it. */
export const GROUPS = ['observations', 'orbits', 'maps', 'biases', 'indices', 'flares', 'metadata'] as const;
export type Group = (typeof GROUPS)[number];

export const PRODUCTS_OF = {
  observations: ['observations'],
  orbits: ['navigation', 'gps-navigation', 'glonass-navigation', 'sp3'],
  maps: ['ionex'],
  biases: ['bias-sinex', 'p1c1', 'p1p2'],
  indices: ['kp', 'kp-nowcast', 'dst', 'omni'],
  flares: ['daily-events', 'yearly-flares', 'xrays'],
  metadata: ['satellites', 'igrf'],
} as const satisfies Record<Group, readonly string[]>;

/** `stations` only guides the choice of stations, and is not ingested. */
export const PRODUCTS = [...Object.values(PRODUCTS_OF).flat(), 'stations'] as const;
export type Product = (typeof PRODUCTS)[number];

/** These are not asked for when the other product was had. */
export const COVERED_BY: Partial<Record<Product, Product>> = {
  'gps-navigation': 'navigation',
  'glonass-navigation': 'navigation',
};
