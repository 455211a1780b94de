import { Router, type ErrorRequestHandler, type Request } from 'express';
import { BadQuestion, type Shop } from './shop.ts';

export function restRoutes(shop: Shop): Router {
  return Router()
    .get('/search', async (request, response) => {
      const params = paramsOf(request);
      const [page, budget] = ['page', 'budget'].map((name) =>
        params.has(name) ? Number(params.get(name)) : undefined,
      );
      const [category, brand, likes] = ['category', 'brand', 'likes'].map((name) => params.getAll(name));
      response.json(await shop.search({ q: params.get('q') ?? '', page, budget, category, brand, likes }));
    })
    .get('/suggest', async (request, response) => {
      response.json(await shop.suggest(paramsOf(request).get('q') ?? ''));
    })
    .use(answerError);
}

function paramsOf({ url }: Request): URLSearchParams {
  return new URL(url, 'http://localhost').searchParams;
}

const answerError: ErrorRequestHandler = (error, _request, response, _next) => {
  if (error instanceof BadQuestion) return void response.status(400).json({ error: error.message });
  console.error(error);
  response.status(502).json({ error: 'The search server did not answer' });
};
