import type { JSX } from 'react';
import type { Product } from '../shared/types.ts';

interface Props {
  readonly product: Product;
  readonly isLiked: boolean;
  readonly onLike: () => void;
}

const PRICE = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });

export function ProductCard({
  product: { name, description, brand, price, stock },
  isLiked,
  onLike,
}: Props): JSX.Element {
  return (
    <article>
      <h2>{name}</h2>
      <p>{description}</p>
      <footer>
        <strong>{PRICE.format(price)}</strong>
        {stock <= 0 && <em>Out of stock</em>}
        <button aria-pressed={isLiked} aria-label={`Prefer ${brand}`} onClick={onLike}>
          {isLiked ? '★' : '☆'} {brand}
        </button>
      </footer>
    </article>
  );
}
