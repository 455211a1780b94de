import { describe, expect, test } from 'vitest';
import { stringifyJson } from '../json/stringify.ts';
import {
  defaultSettings,
  parseIndexSettings,
  readSimilarity,
  renderSettings,
  updateIndexSettings,
} from './index-settings.ts';
import { REGISTRY } from './registry.ts';
import { readSetting } from './settings.ts';

const failure = (type, reason) => expect.objectContaining({ type, message: expect.stringContaining(reason) });

test('every default is within its own range', () => {
  for (const name of Object.keys(REGISTRY)) {
    expect(readSetting({}, name) === undefined, name).toBe(!('default' in REGISTRY[name]));
  }
});

test('a setting reads as its own value each time', () => {
  const read = (value) => readSetting({ 'index.refresh_interval': value }, 'index.refresh_interval');
  expect(['30s', '-1', '30s', undefined].map(read)).toEqual([30_000, -1, 30_000, 1000]);
});

describe('a new index', () => {
  test.each([
    { index: { mapping: { depth: { limit: 3 } } } },
    { 'index.mapping.depth.limit': '3' },
    { 'mapping.depth': { limit: 3 }, refresh_interval: null },
  ])('takes the spelling %j', (json) => {
    expect(parseIndexSettings(json)).toEqual({ 'index.mapping.depth.limit': '3' });
  });

  test.each([
    [{ foo: null }, 'settings_exception', 'unknown setting [index.foo]'],
    [{ constructor: 1 }, 'settings_exception', 'unknown setting [index.constructor]'],
    [{ number_of_shard: 1 }, 'settings_exception', 'did you mean [index.number_of_shards]?'],
    [{ number_of_shards: 1025 }, 'illegal_argument_exception', 'must be <= 1024'],
    [{ number_of_shards: 1.5 }, 'illegal_argument_exception', 'Failed to parse value [1.5]'],
    [{ number_of_shards: [1] }, 'illegal_argument_exception', 'Failed to parse value [[1]]'],
    [{ refresh_interval: '-1s' }, 'illegal_argument_exception', 'must be >= [-1]'],
    [{ 'translog.flush_threshold_size': 5 }, 'illegal_argument_exception', 'unit is missing'],
    [{ auto_expand_replicas: '3-1' }, 'illegal_argument_exception', "wasn't 3 > 1"],
    [{ uuid: 'x' }, 'validation_exception', 'private index setting [index.uuid]'],
    [{ append_only: { enabled: true } }, 'illegal_argument_exception', '[index.append_only.enabled] is not supported'],
    [{ 'similarity.a.k1': 1 }, 'illegal_argument_exception', 'Similarity [a] must have an associated type'],
    [{ 'similarity.a.type': 'DFR' }, 'illegal_argument_exception', 'similarity type [DFR] of [a] is not supported'],
    [{ 'similarity.BM25.type': 'BM25' }, 'illegal_argument_exception', 'cannot redefine built-in similarity'],
    [{ 'similarity.a': { type: 'BM25', b: 2 } }, 'illegal_argument_exception', 'illegal b value'],
    [{ 'similarity.a': { type: 'BM25', k1: 'x' } }, 'settings_exception', 'float setting [k1] with value [x]'],
    [{ 'similarity.a': { type: 'BM25', z: 1 } }, 'illegal_argument_exception', 'type [BM25]: [z]'],
  ])('refuses %j', (json, type, reason) => {
    expect(() => parseIndexSettings(json)).toThrow(failure(type, reason));
  });

  test('may take back what its templates set, and keeps what only tunes a cluster', () => {
    const inherited = { 'index.refresh_interval': '5s', 'index.priority': '2' };
    expect(parseIndexSettings({ refresh_interval: null, 'routing.allocation.require.rack': 'a' }, inherited)).toEqual({
      'index.priority': '2',
      'index.routing.allocation.require.rack': 'a',
    });
  });

  test('has the built-in similarities and its own', () => {
    const settings = parseIndexSettings({ similarity: { default: { type: 'LegacyBM25', b: 0 } } });
    expect(readSimilarity(settings, 'default')).toEqual({ k1: 1.2, b: 0 });
    expect(readSimilarity(settings, 'BM25')).toEqual({ k1: 1.2, b: 0.75 });
    expect(readSimilarity({}, 'default')).toEqual({ k1: 1.2, b: 0.75 });
    expect(readSimilarity(settings, 'other')).toBeUndefined();
  });
});

describe('an update', () => {
  const fixed = { 'index.provided_name': 'logs', 'index.uuid': 'u', 'index.codec': 'zlib' };
  const current = Object.freeze({ ...fixed, 'index.refresh_interval': '5s' });

  test('sets and resets dynamic settings', () => {
    expect(updateIndexSettings(current, { refresh_interval: null, max_result_window: 5 })).toEqual({
      ...fixed,
      'index.max_result_window': '5',
    });
    expect(updateIndexSettings(current, { gc_deletes: '1s', '*': null })).toEqual({
      ...fixed,
      'index.gc_deletes': '1s',
      'index.number_of_replicas': '1',
    });
  });

  test.each([
    [{}, 'action_request_validation_exception', 'no settings to update'],
    [{ codec: null }, 'illegal_argument_exception', 'settings [[index.codec]] for open indices [[logs/u]]'],
    [{ 'similarity.a.type': 'BM25' }, 'illegal_argument_exception', "Can't update non dynamic settings"],
    [{ uuid: 'v' }, 'settings_exception', 'can not update private setting [index.uuid]'],
    [{ max_result_window: 0 }, 'illegal_argument_exception', 'must be >= 1'],
  ])('refuses %j', (json, type, reason) => {
    expect(() => updateIndexSettings(current, json)).toThrow(failure(type, reason));
  });
});

test('settings are shown nested or flat', () => {
  const settings = { 'index.vector.exact_search_threshold': '5', 'index.vector': 'true', 'index.a.__proto__.b': '1' };
  expect(stringifyJson(renderSettings(settings, { flat: false }))).toBe(
    '{"index":{"a":{"__proto__":{"b":"1"}},"vector":"true","vector.exact_search_threshold":"5"}}',
  );
  expect(renderSettings(settings, { flat: true })).toEqual(settings);
});

test('the defaults leave out what is set', () => {
  const defaults = defaultSettings({ 'index.refresh_interval': '5s' }, 'index');
  expect(defaults['index.max_result_window']).toBe('10000');
  expect(Object.keys(defaults).filter((name) => /refresh_interval|uuid|http/.test(name))).toEqual([]);
});
