export interface Product {
  readonly sku: string;
  readonly name: string;
  readonly description: string;
  readonly category: string;
  readonly brand: string;
  readonly price: number;
  readonly stock: number;
}

export const FACETS = ['category', 'brand'] as const;
export type FacetName = (typeof FACETS)[number];

/** These change the order, and hide nothing. */
export interface Preferences {
  readonly likes?: readonly string[];
  readonly budget?: number;
}

export interface Question extends Partial<Record<FacetName, readonly string[]>>, Preferences {
  readonly q?: string;
  readonly page?: number;
}

export interface Results {
  readonly total: number;
  readonly pages: number;
  readonly products: readonly Product[];
  readonly facets: Readonly<Record<FacetName, readonly { readonly value: string; readonly count: number }[]>>;
}
