import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import { whenNeeded, type Feature, type FeatureHost } from '../backend/feature-host.ts';
import { dryRun } from './dry-run.ts';
import { explainPhases, removePhases } from './elastic/index-actions.ts';
import * as elastic from './elastic/policy-actions.ts';
import { explain } from './explain.ts';
import { addPolicy, changePolicy, removePolicy, retryPolicy } from './index-actions.ts';
import { Indices } from '../backend/indices.ts';
import { deletePolicy, getPolicies, putPolicy } from './policy-actions.ts';
import { Runner } from './runner.ts';

const ACTIONS: Partial<Record<Action, (call: Call, host: FeatureHost, indices: Indices) => Reply | Promise<Reply>>> = {
  'ism.putPolicy': putPolicy,
  'ism.getPolicies': getPolicies,
  'ism.deletePolicy': deletePolicy,
  'ism.add': addPolicy,
  'ism.remove': removePolicy,
  'ism.changePolicy': changePolicy,
  'ism.retry': retryPolicy,
  'ism.explain': explain,
  'ism.dryRun': dryRun,
  'ilm.status': elastic.status,
  'ilm.putPolicy': elastic.putPolicy,
  'ilm.getPolicies': elastic.getPolicies,
  'ilm.deletePolicy': elastic.deletePolicy,
  'ilm.explain': explainPhases,
  'ilm.remove': removePhases,
};

/** Policies that roll indices over, change them as they age and finally delete them. */
export const withLifecycle: Feature = (below, host) => {
  const indices = new Indices(below);
  const runner = new Runner(indices, host);
  const start = whenNeeded(
    host,
    runner,
    (state) => state.ismPolicies.size + state.lifecyclePolicies.size + state.managedIndices.size > 0,
  );
  return {
    execute(call) {
      const action = ACTIONS[call.action];
      return action ? Promise.resolve().then(() => action(call, host, indices)) : below.execute(call);
    },
    close() {
      start.cancel();
      runner.stop();
      return below.close();
    },
  };
};
